"""Made-up faults for `promtool test rules`: two daemons of one centre are well for an hour, and then are not."""

import re
from dataclasses import dataclass, field

_STEP_MINUTES, _WELL_MINUTES, _GIB = 5, 60, 2**30
_WAVES, _GFS, _SOIL = {"product": "waves"}, {"feed": "gfs"}, {"product": "soil"}


@dataclass
class Case:
    alert: str
    series: dict
    """For each, its value when well and when not: a number, None for no sample, or a function of the minute."""
    labels: dict = field(default_factory=dict)
    """Those that the alert carries. With `instance`, only that daemon has the fault."""
    severity: str = "warning"
    minutes: int = 100
    """When it must be firing, alone."""
    quiet_at: int = _WELL_MINUTES - _STEP_MINUTES
    synthetic: bool = False

    def unit_test(self, rules):
        name = f"Sudestada{self.alert}"
        info = f'sudestada_info{{synthetic="{str(self.synthetic).lower()}"}}'
        series = {"up": (1, 1), info: (1, 1)} | self.series
        place = {"job": "sudestada"} if "instance" in self.labels or self.alert == "NotScraped" else {}
        labels = place | ({} if self.alert == "NotScraped" else {"centre": "main"}) | self.labels
        annotations = {
            key: re.sub(r"\{\{ \$labels\.(\w+) \}\}", lambda found: labels[found[1]], text)
            for key, text in rules[name]["annotations"].items()
        }
        fired = {"exp_labels": labels | {"severity": self.severity}, "exp_annotations": annotations}
        count = 'count(ALERTS{alertstate="firing"}) or vector(0)'
        return {
            "name": name,
            "interval": f"{_STEP_MINUTES}m",
            "input_series": [self._input(each, i, *values) for each, values in series.items() for i in "ab"],
            "alert_rule_test": [{"eval_time": f"{self.minutes}m", "alertname": name, "exp_alerts": [fired]}],
            "promql_expr_test": [
                {"expr": count, "eval_time": f"{minute}m", "exp_samples": [{"labels": "{}", "value": firing}]}
                for minute, firing in ((self.quiet_at, 0), (self.minutes, 1))
            ],
        }

    def _input(self, series, instance, well, faulty):
        name, _, own = series.rstrip("}").partition("{")
        faulty = faulty if self.labels.get("instance", instance) == instance else well
        values = []
        for minute in range(0, self.minutes + 1, _STEP_MINUTES):
            value = well if minute < _WELL_MINUTES else faulty
            values.append("stale" if value is None else str(value(minute) if callable(value) else value))
        labels = f'job="sudestada", centre="main", instance="{instance}", {own}'
        return {"series": f"{name}{{{labels}}}", "values": " ".join(values)}


def _on(alert, metric, well, faulty, labels=None, **more):
    """A fault in one metric, whose labels the alert keeps."""
    own = ", ".join(f'{key}="{value}"' for key, value in (labels or {}).items() if key != "instance")
    return Case(alert, {f"sudestada_{metric}{{{own}}}": (well, faulty)}, labels or {}, **more)


def _raised(alert, origin, name, **more):
    return Case(alert, {f'sudestada_alerts{{origin="{origin}", name="{name}"}}': (None, 1)}, **more)


def _reports(kind):
    """Ten a minute, of which two are bad and then nine."""
    bad = (lambda minute: 2 * minute, lambda minute: 9 * minute - 7 * _WELL_MINUTES)
    read = [lambda minute, so=so: 10 * minute - (so(minute) if kind == "rejected" else 0) for so in bad]
    series = {"_flagged": (0, 0), "_rejected": (0, 0), f"_{kind}": bad, "": read}
    return Case(
        "BadReports", {f'sudestada_reports{k}_total{{feed="gfs"}}': v for k, v in series.items()}, _GFS, minutes=120
    )


def _shrinking(minute):
    return 100 * _GIB - minute * _GIB // 30


_CRITICAL, _B = {"severity": "critical"}, {"instance": "b"}
_INFO, _CYCLE = 'sudestada_info{synthetic="false"}', 'sudestada_last_cycle_timestamp_seconds{product="waves"}'

CASES = [
    Case("Down", {"up": (1, 0), _INFO: (1, None)}, **_CRITICAL),
    Case("Down", {_INFO: (1, None)}, **_CRITICAL),  # another program answers on the port
    Case("NotScraped", {"up": (1, None), _INFO: (1, None)}, **_CRITICAL),
    _on("NoLeader", "leaders", 1, 0, **_CRITICAL),
    _on("NoLeader", "leaders", 1, 0, synthetic=True, severity="synthetic"),
    _on("StageFailing", "stages_failing", 0, 1, {"role": "worker"}, **_CRITICAL),
    Case("DaemonDown", {"up": (1, 0), _INFO: (1, None)}, _B),
    Case(
        "Restarting", {"process_start_time_seconds": (lambda minute: min(minute // 20, 2), lambda minute: minute)}, _B
    ),
    Case("WorkerLost", {'sudestada_processes{role="worker"}': (2, 1)}),
    _on("ReloadRefused", "reloads_refused", 0, 1, {"role": "daemon"}),
    _raised("DiskFull", "centre", "low_disk", **_CRITICAL),
    _on("DiskFull", "disk_free_bytes", 6 * _GIB, _GIB // 10, minutes=70, **_CRITICAL),
    _on("DiskFilling", "disk_free_bytes", 6 * _GIB, 4 * _GIB, _B),
    _on("DiskFilling", "disk_free_bytes", 100 * _GIB, _shrinking, _B, quiet_at=1435, minutes=1480),
    _on("BackupOld", "last_backup_timestamp_seconds", 0, -50 * 3600),
    _on("BrokerDown", "queue_up", 1, 0, **_CRITICAL),
    _on("EventsStuck", "outbox_age_seconds", 500, 700, **_CRITICAL),
    _on("QueueBacklog", "queue_depth", 400, 600, {"queue": "ingest"}),
    _on("DeadMessages", "queue_dead", 0, 1, {"queue": "webhook:port"}),
    _on("FeedFailing", "feed_up", lambda minute: int(minute % 20 == 0), 0, _GFS),
    _on("FeedSilent", "feed_silent", 0, 1, _GFS),
    _on("FeedSilent", "feed_silent", 0, 1, _GFS, synthetic=True, severity="synthetic"),
    _on("QuarantineGrowing", "items_quarantined", 3, 4, _GFS),
    _reports("flagged"),
    _reports("rejected"),
    # The test's clock starts at 0, so this cycle is 11.5 h old at first, and 12.9 h at the quiet look.
    Case("WaveCycleLate", {_CYCLE: (-41400, -41400)}, quiet_at=85, minutes=110, **_CRITICAL),
    Case("WaveCycleLate", {_CYCLE: (0, 0)}, minutes=800, **_CRITICAL),
    _raised("WaveDegraded", "waves", "degraded"),
    _on("JobFailed", "jobs_failed_total", 2, 3, _WAVES, **_CRITICAL),
    _on("JobExpired", "jobs_expired_total", 2, 3, _SOIL),
    _on("JobOverdue", "job_overdue_seconds", 3000, 4000, _WAVES),
    _raised("WaveSkillFalling", "wave-scores", "falling_skill"),
    _raised("SensorDrifting", "wave-scores", "drifting_sensor"),
    _raised("ProductAlert", "surge", "flood", labels={"origin": "surge", "name": "flood"}),
    _raised("ProductAlert", "surge", "degraded", labels={"origin": "surge", "name": "degraded"}),
]
