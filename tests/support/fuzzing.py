"""Schemathesis on our OpenAPI, in process. For a longer run: `cd tests; python -m support.fuzzing EXAMPLES`."""

import sys
import tempfile
from collections import Counter
from itertools import cycle
from pathlib import Path

import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from support.bench import Bench
from support.served import CYCLE, ODD_NAMES, TOKEN, client_of, everything

_STORED = {
    "collection": ["waves", "station", "model-test", "sounding"],
    "kind": ["station", "sounding", "buoy"],
    "product": ["waves", "wave-scores"],
    "time": [CYCLE, "latest"],
    "instance": [CYCLE],
    "location": ["A", "87999", *ODD_NAMES[:2]],
    "table": ["sites", "assimilation", "cycle"],
    "name": ["fields.nc"],
    "item": [1],
    "id": [1],
    "coords": ["POINT(-57.3 -38.3)", "POLYGON((-70 -40,-50 -40,-50 -30,-70 -40))", "MULTIPOINT(-52 -43,-57 -39)"],
    "bbox": ["-70,-56,-40,-26"],
    "datetime": [f"{CYCLE}/..", "../2019-01-01"],
    "parameter-name": ["hs", "u10", "temperature,lat"],
}
"""Most requests get some of these, or all would end at a 404."""


def fuzz(bench, examples):
    """Send valid and invalid requests to every operation, and count the statuses. A server error raises."""
    statuses, modes = Counter(), cycle([True, True, False])
    with client_of(bench, headers={"Authorization": f"Bearer {TOKEN}"}) as client:
        schema = schemathesis.openapi.from_dict(client.get("/api/v1/openapi.json").json())
        for operation in (result.ok() for result in schema.get_all_operations()):
            cases = st.one_of(operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode)

            @settings(
                max_examples=examples,
                phases=[Phase.generate],
                suppress_health_check=list(HealthCheck),
                derandomize=True,
                deadline=None,
                database=None,
            )
            @given(cases, st.randoms(use_true_random=True))
            def send(case, random):
                for part in (case.path_parameters, case.query) if next(modes) else ():
                    for name in sorted(_STORED.keys() & set(part or ())):
                        part[name] = random.choice(_STORED[name])
                sent = case.as_transport_kwargs(base_url="http://testserver")
                response = client.request(sent["method"], sent["url"], params=sent["params"])
                assert response.status_code < 500, (sent, response.text)
                statuses[response.status_code] += 1

            send()
    return statuses


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Bench(Path(folder)) as made:
        print("Requests by status:", dict(sorted(fuzz(everything(made), int(sys.argv[1])).items())))
