"""A small made-up file in each station format. None of these values was observed."""

import io
import json
from datetime import datetime, time

SYNOP = """\
ZCZC 001
SMAG01 SABM 151200
AAXX 15124
87001 01560 72320 11052 21071 39985 40123 52010 60124 70222
333 10084 21063 60031 91135=
87002 NIL=
87003 42960 00000 10152 29085 30012=
NNNN
"""
OGIMET = """\
# 87001, Made up (Argentina)
# Indicativo OACI: ----
# Latitud 34-30S. Longitud 058-15W. Altitud 20 m.
202002292300 AAXX 29231 87001 42960 01805 10201 20150
                   30100 40123==
"""
METAR = """\
SAAG40 SABM 151200
METAR SAAA 151200Z 23020G35KT 9999 SCT020 BKN100 M05/M07
      Q1012=
METAR SAAB 151200Z NIL=
SPECI SAAC 151215Z VRB02MPS CAVOK 15/12 Q0998 TEMPO 27030KT=
"""
METAR_JSON = json.dumps(
    [{"obsTime": 1584273600, "rawOb": "METAR SAAA 151200Z 23020KT CAVOK 20/10 Q1012", "lat": -34.5, "lon": -58.25}]
)
METAR_CSV = """\
raw_text,station_id,observation_time,latitude,longitude,temp_c
"SAAA 151200Z 23020KT CAVOK 20/10 Q1012",SAAA,2020-03-15T12:00:00Z,-34.5,-58.25,20
"""
ISD = (
    "0028870010999992020031512004-34500-058250FM-12+002099999V0202301N01031030001CN010000199-00521-00713101231"
    "ADDAA106003091OC101801REMxxx\n"
)
ISD_CSV = """\
"STATION","DATE","LATITUDE","LONGITUDE","REPORT_TYPE","WND","CIG","VIS","TMP","DEW","SLP","AA1","OC1"
"87001099999","2020-03-15T12:00:00","-34.5","-58.25","FM-12","230,1,N,0103,1","03000,1,C,N","010000,1,9,9",\
"-0052,1","-0071,3","10123,1","06,0030,9,1","0180,1"
"""
GHCN = "".join(
    f"ARM00087001202002{element}" + "".join(f"{value:5d} {flag}S" for value, flag in days) + "-9999   " * 29 + "\n"
    for element, days in (
        ("TMAX", [(305, " "), (-12, "I")]),
        ("PRCP", [(0, " "), (127, " ")]),
        ("SNOW", [(0, " ")] * 2),
    )
)
GHCN_CSV = "ARM00087001,20200201,TMAX,305,,,S,\nARM00087001,20200201,PRCP,0,,,S,\n"
GHCN_DAYS = """\
"STATION","DATE","LATITUDE","LONGITUDE","ELEVATION","NAME","PRCP","PRCP_ATTRIBUTES","TMAX","TMAX_ATTRIBUTES"
"ARM00087001","2020-02-01","-34.5","-58.25","20.0","MADE UP, AR","    0",",,S","  305",",,S"
"ARM00087001","2020-02-02","-34.5","-58.25","20.0","MADE UP, AR","  127",",,S","  -12",",I,S"
"""
GHCN_STATIONS = f"AR000000001 -34.5000  -58.2500   20.0    {'MADE UP':30} GSN     87001\n"
INTA = """\
5  992020 3 4 28.1 -1.5 12.519999-99.9-99.9-99.9-99.910.2-99-9.9 71 11.59 18-99.9-9.9-9.9
5  992020 3 5-99.9-10.5   .009999-99.9-99.9-99.9-99.9-9.9-99-9.9-99-99.99-99-99.9-9.9-9.9
"""
INTA_CODES = " Nombre      NH  OMM\n INVENTADA-INTA   99 87001\n OTRA-INTA   7 9987099\n"
SMN_HOURLY = """\
FECHA     HORA  TEMP   HUM   PNM    DD    FF     NOMBRE
         [HOA]  [ºC]   [%]  [hPa]  [gr] [km/hr]
31122019    22  -1.5   80  1010.5  230   36     VILLA INVENTADA DE LA MONT
                                            AÑA AERO
31122019    23    .5               990    9     9 DE MAYO
"""
SMN_EXTREMES = """\
FECHA    TMAX  TMIN  NOMBRE
-------- ----- ----- ----------------------------------------
03042020        -2.5 9 DE MAYO
04042020  21.0       9 DE MAYO
"""
SMN_EXTREMES_CSV = "FECHA,TMAX,TMIN,NOMBRE\n3042020,,-2.5,9 DE MAYO\n4042020,21,,9 DE MAYO\n"
SMN_PRESENT = """\
Villa Inventada;31-diciembre-2019;22:00;Nublado;10 km;16.5;No se calcula; 62;Noroeste  18;950.2 /
 Otra;31-diciembre-2019;21:00;Despejado;100 mts;-3;-5.5; 90;Calma; /
"""
SMN_STATIONS = """\
NOMBRE                         PROVINCIA                        LATITUD          LONGITUD       ALTURA  NRO   NroOACI
                                                                    [gr]    [min]    [gr]    [min]       [m]
VILLA INVENTADA DE LA MONTAÑA  BUENOS AIRES                         -34      30       -58      15         20  87001 SAAA
AERO
9 DE MAYO                      TIERRA DEL FUEGO                     -54       6       -68       0        100  87002
"""
SMN_NORMALS = (
    "Normales 1981-2010\n\nEstación\tValor Medio de\tEne\tFeb\tMar\tAbr\tMay\tJun\tJul\tAgo\tSep\tOct\tNov\tDic\n"
    + ("OTRA*\tTemperatura máxima (°C)\t30.5" + "\t20" * 11 + "\n")
    + ("OTRA*\tVelocidad del Viento (km/h) (2001-2010)\t18" + "\tS/D" * 11 + "\n")
)
TOA5 = """\
"TOA5","Muelle","CR1000","1","CR1000.Std.1","CPU:made_up.CR1","1","Day"
"TIMESTAMP","RECORD","PTemp_C_Avg","AirTF_Max","AirTF_Min","WS_kph_Avg","BP_mmHg_Avg","Rain_in_Tot","X1"
"TS","RN","Deg C","Deg F","Deg F","km/h","mmHg","inch","mm"
"","","Avg","Max","Min","Avg","Avg","Tot","Tot"
"2020-04-01 00:00:00",1,35,86,50,36,750,0.5,3
"2020-04-02 00:00:00",2,35,"NAN",-7999,"INF",750,0,4
"""
TABLE = (
    "Estación;Fecha;Hora;Temperatura (°C);Dirección del viento\nA;25/03/2020;09:30;12,5;SO\nA;26/03/2020;24:00;;120\n"
)
STATION_LIST = "wmo,wigos,icao,id,name,lat,lon,alias\n87001,0-32-0-A,SAAA,17,Inventada,-34.5,-58.25,La Otra|Puerto\n"

TEXTS = {name: text for name, text in globals().items() if name.isupper()}


def workbook(**sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


SHEET_ROWS = [
    ["Datos inventados"],
    [],
    ["Estação", "Data", "Hora", "Chuva (mm)"],
    [87001, datetime(2020, 4, 3), time(9, 30), 1.5],
    [87001, datetime(2020, 4, 3), time(10), None],
    [87001, datetime(2020, 4, 3), time(11), "mucha"],
]
