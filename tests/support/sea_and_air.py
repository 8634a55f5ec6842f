"""Made-up radiosonde, buoy, BUFR and GRIB files."""

import eccodes
import numpy as np

from sudestada_adapters.formats import DecodeOptions, decode

JANUARY = DecodeOptions(month="2020-01")

TTAA = (
    "TTAA 51121 87999 99008 22030 25008 00090 21430 25510 92760 17056 26015 85480 13060 27020\n"
    "70090 03062 27525 50575 11763 28040 40741 23958 28050 30944 39157 28080 25066 479// 28605\n"
    "20211 551// 28090 15393 613// 27560 10640 665// 27030 88160 609// 27565 77245 28610 41210=\n"
)
TTBB = (
    "TTBB 51128 87999 00008 22030 11950 17808 22940 23070 33850 13460 44600 03561\n"
    "21212 00008 25008 11940 26012 22780 27022 31313 42308 81131=\n"
)
TTCC = "TTCC 51125 87999 70856 641// 26015 50064 599// 09010 30388 549// 88999 77999=\n"
TTDD = "TTDD 5112/ 87999 11905 675// 22085 441// 21212 11820 26520=\n"
PPBB = "PPBB 51128 87999 90/12 25008 25511 26013 916// 28035=\n"

TEMP_SHIP = (
    "USVA01 SABM 011200\nUUAA MADE1 51129 99402 50557 44905 99008 22030 25008 00090 21430 25510 92760 17056 26015=\n"
    "MADE2 51129 99350 30200 44150 99009 22030 25008 00100 21430 25510 92770 17056 26015=\n"
)
SHIPS = """\
SMVA01 SABM 011200
BBXX
MADE1 01124 99402 50557 41598 71435 10120 20085 49987 57020 22252 04145 20806 ICE NIL SEEN=
41999 01121 99216 70586 46/// /0908 10245 40172 22200 00262 10805 70024
333 91211 555 11080=
MADE2 NIL=
"""

WYOMING_PAGE = """\
<!DOCTYPE html>
<HTML><BODY>
<H1>Observations for Station 87999 at 00 UTC 01 Jan 2020</H1>
<H3>MADE UP, ARGENTINA</H3>
<BR/><I>Latitude: -34.800 Longitude: -58.500</I>
<PRE>
--------------------------------------------------------
   PRES   HGHT   TEMP   DWPT   RELH   MIXR   DRCT   SPED
    hPa      m      C      C      %   g/kg    deg    m/s
--------------------------------------------------------
 1008.0     20   22.0   19.0     83  13.90    250    4.1
  925.0    760   17.0                         260    7.7
  500.0   5750  -11.7  -24.7     33   1.04    280   20.6
</PRE>
<TABLE><TR><TD>KINX</TD><TD>K Index</TD><TD>19.9</TD></TR></TABLE>
</BODY></HTML>
"""
WYOMING_CSV = """\
time,longitude,latitude,pressure_hPa,geopotential height_m,temperature_C,dew point temperature_C,\
ice point temperature_C,wind direction_degree,wind speed_m/s
2019-12-31 23:14:00,-58.5000,-34.8000,1008.0,   20, 22.0, 19.0, 19.0,250, 4.1
2019-12-31 23:14:00,-58.5000,-34.8000, 925.0,  760, 17.0,     ,     ,260, 7.7
2019-12-31 23:14:00,-58.5000,-34.8000, 500.0, 5750,-11.7,-24.7,-22.0,280,20.6
"""
IGRA = """\
#ARM00087999 2020 01 01 12 1131    3 made-up           -348000  -585000
21     0 100800B   20   220B  830    30   250    41
10   230  92500   760B  170B-8888 -9999   260    77
30  1000  -9999  4800 -9999 -9999 -9999   280   180
#ARM00087999 2020 01 01 99 2320    1 made-up           -348000  -585000
22  3000  16000 13500B -609B-9999 -9999   275   334
"""
FSL = """\
    254     12      1      JAN    2020
      1  99999  87999  34.80S 58.50W    20   1131
      2  99999  99999  99999      7  99999      3
      3          MADE                99999     ms
      9  10080     20    220    190    250     41
      4   5000   5750   -117  99999    280    206
      6  99999   6096  99999  99999    285    220
"""
NDBC_SPECTRUM = """\
#YY  MM DD hh mm Sep_Freq  < spec_1 (freq_1) spec_2 (freq_2) spec_3 (freq_3) ... >
2020 01 01 01 50 0.150 0.000 (0.050) 5.000 (0.100) 0.000 (0.150)
2020 01 01 00 50 9.999 0.000 (0.050) 1.250 (0.100) 0.000 (0.150)
"""
NDBC_ARCHIVED_SPECTRUM = "YY MM DD hh .050 .100 .150\n96 01 01 00   59  999    7\n96 01 01 01   60   80    9\n"
NDBC_SUMMARY = """\
#YY  MM DD hh mm WVHT  SwH  SwP  WWH  WWP SwD WWD  STEEPNESS  APD MWD
#yr  mo dy hr mn    m    m  sec    m  sec  -  degT     -      sec degT
2020 01 01 01 40  2.0  1.6 11.1  1.2  5.0 SSW  MM    AVERAGE  6.5 200
2020 01 01 00 40  1.9  1.5 11.1  1.2  5.0   N ENE        N/A  6.4 -99
"""
NDBC_LATEST = """\
#STN     LAT      LON  YYYY MM DD hh mm WDIR WSPD   GST WVHT  DPD APD MWD   PRES
#text    deg      deg   yr mo day hr mn degT  m/s   m/s   m   sec sec degT   hPa
41999 -40.000  -55.000 2020 01 01 01 00  230  5.9   7.1  2.5   9  6.1 120  999.0
made1 -38.000  -57.500 2020 01 01 01 06   40  8.3  10.0   MM  MM   MM  MM     MM
"""
NDBC_STATIONS = """\
<?xml version="1.0" encoding="UTF-8"?>
<stations created="2020-01-01T00:00:00UTC" count="2">
  <station id="41999" lat="-40" lon="-55" name="Made up &amp; moored" type="buoy"/>
  <station id="made1" lat="-38" lon="-57.5" elev="4.5" name="Made-up pier" type="fixed"/>
</stations>
"""
PNBOIA = """\
Datetime,Lat,Lon,Battery,Wspd,Wdir,Gust,Atmp,Pres,Wtmp,Wvht,Wmax,Dpd,Mwd
2020-01-21 17:00:00,-31.5,-49.8,-9999,11.4,52.0,13.7,24.8,1016.3,25.5,1.5,2.5,8.0,63.0
2020-01-21 18:00:00,-31.5,-49.8,12.1,-9999,52.0,12.7,24.9,1015.9,25.4,1.6,2.3,8.7,
"""
SIMCOSTA = """\
/SiMCosta XX-1 buoy
/missing = NULL
/latitude = -32.25
/longitude = -52.5
YEAR,MONTH,DAY,HOUR,MINUTE,SECOND,Hsig,TP,Avg_Wv_Dir,Avg_Wv_Dir_N
2020,1,7,22,25,0,1.5,12.5,140,125
2020,1,7,22,55,0,1.6,NULL,141,126
"""
SPOTTER_CSV = """\
Humidity (%rel) ,Epoch Time ,Significant Wave Height (m) ,Peak Period (s) ,Mean Direction (deg) ,Latitude (deg) ,\
Longitude (deg) ,f_0 ,f_1 ,varianceDensity_0 ,varianceDensity_1 ,direction_0 ,direction_1
 44.8 ,1577840400 , 1.6 , 9.3 , 287.5 , -40.5 ,-55.5 ,0.05 ,0.1 ,0.25 ,1.5 ,200 ,210
 44.8 ,1577836800 , 1.5 , -   , 280.5 , -40.5 ,-55.5 ,0.05 ,0.1 ,-    ,-   ,-   ,-
"""
SPOTTER_JSON = """\
{"data": {"spotterId": "SPOT-9999",
"waves": [{"significantWaveHeight": 1.5, "peakPeriod": 10.2, "meanPeriod": 8.7, "meanDirection": 349.5,
"timestamp": "2020-01-01T00:00:00.000Z", "latitude": -40.5, "longitude": -55.5}],
"wind": [{"speed": 8, "direction": 250, "timestamp": "2020-01-01T00:00:00.000Z"}],
"frequencyData": [{"frequency": [0.05, 0.1], "varianceDensity": [0.25, 1.5], "direction": [200, null],
"timestamp": "2020-01-01T00:00:00.000Z"}]}}
"""
TEXTS = {
    "temp.txt": "USAG01 SABM 011200\n" + TTAA + TTBB + TTCC + TTDD + PPBB,
    "temp-ship.txt": TEMP_SHIP,
    "ships.txt": SHIPS,
    "87999.csv": WYOMING_CSV,
    "87999.html": WYOMING_PAGE,
    "igra.txt": IGRA,
    "raob.fsl": FSL,
    "41999.data_spec": NDBC_SPECTRUM,
    "41999j1996.txt": NDBC_ARCHIVED_SPECTRUM,
    "41999.spec": NDBC_SUMMARY,
    "latest_obs.txt": NDBC_LATEST,
    "activestations.xml": NDBC_STATIONS,
    "pnboia.csv": PNBOIA,
    "simcosta.csv": SIMCOSTA,
    "SPOT-9999_2020-01-01.csv": SPOTTER_CSV,
    "spotter.json": SPOTTER_JSON,
}


def read(content, name="made-up", options=JANUARY):
    return decode(content.encode() if isinstance(content, str) else content, name, options)


def records(table, *names):
    """Rows as lists, with None for gaps."""
    chosen = table[list(names)].astype(object)
    return chosen.where(chosen.notna(), None).to_numpy().tolist()


def _set(handle, keys):
    for key, value in keys.items():
        (eccodes.codes_set_array if isinstance(value, list) else eccodes.codes_set)(handle, key, value)


def bufr(category, descriptors, values, subsets=1, compressed=False, replications=None):
    handle = eccodes.codes_bufr_new_from_samples("BUFR4")
    _set(handle, {"masterTablesVersionNumber": 31, "dataCategory": category, "numberOfSubsets": subsets})
    _set(handle, {"compressedData": int(compressed)} | (replications or {}))
    _set(handle, {"unexpandedDescriptors": descriptors} | values | {"pack": 1})
    message = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return message


def grib(sample, keys, values):
    handle = eccodes.codes_grib_new_from_samples(sample)
    _set(handle, {"dataDate": 20200101, "dataTime": 0} | keys)
    if callable(values):
        values = values(*(eccodes.codes_get_array(handle, key) for key in ("latitudes", "longitudes")))
    eccodes.codes_set(handle, "bitsPerValue", 24)
    eccodes.codes_set_values(handle, np.asarray(values, float).ravel())
    message = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return message


NOON = {"year": 2020, "month": 1, "day": 1, "hour": 12, "minute": 0}


def synop_bufr(stations=(998, 999), compressed=False):
    """Block 87; the temperature in °C is the station's last figure."""
    count = len(stations)
    values = {key: [value] * count for key, value in (NOON | {"blockNumber": 87, "timePeriod": -6}).items()}
    values |= {"stationNumber": list(stations), "airTemperature": [273.15 + station % 10 for station in stations]}
    values |= {"totalPrecipitationOrTotalWaterEquivalent": [-0.1, 12.5][:count], "cloudCoverTotal": [5, 113][:count]}
    return bufr(0, [301001, 301011, 301012, 12101, 20010, 4024, 13011], values, count, compressed)


def temp_bufr(pressures, heights=None):
    values = NOON | {"blockNumber": 87, "stationNumber": 999, "hour": 11, "minute": 20}
    values |= {"pressure": [100.0 * level for level in pressures], "airTemperature": [253.15] * len(pressures)}
    values |= {"nonCoordinateGeopotentialHeight": heights} if heights else {}
    return bufr(
        2,
        [309052],
        values,
        replications={
            "inputExtendedDelayedDescriptorReplicationFactor": [len(pressures)],
            "inputDelayedDescriptorReplicationFactor": [0],
        },
    )


LAMBERT = {
    "gridDefinitionTemplateNumber": 30,
    "shapeOfTheEarth": 6,
    "Nx": 30,
    "Ny": 20,
    "numberOfDataPoints": 600,
    "latitudeOfFirstGridPointInDegrees": -50,
    "longitudeOfFirstGridPointInDegrees": 280,
    "LaDInDegrees": -35,
    "LoVInDegrees": 295,
    "Latin1InDegrees": -35,
    "Latin2InDegrees": -35,
    "DxInMetres": 100_000,
    "DyInMetres": 100_000,
    "projectionCentreFlag": 128,
    "jScansPositively": 1,
    "uvRelativeToGrid": 1,
}


def lambert_wind(u=0.0, v=10.0):
    """One message for each component, along the grid."""
    return [
        grib("GRIB2", LAMBERT | {"shortName": name}, np.full(600, speed)) for name, speed in (("10u", u), ("10v", v))
    ]
