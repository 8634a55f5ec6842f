"""Polling a source as the daemon does."""

import threading
from datetime import datetime

from sudestada._pipeline.feeds import FeedPoller
from sudestada_adapters.sources import Delivery

NOW = datetime(2020, 1, 1, 7, 30)


def poll(source, seen, now=NOW):
    found = list(source.poll(now, dict(seen)))
    seen.update({item.key: item.version for item in found if isinstance(item, Delivery)})
    return found


def poller(bench, **feed):
    """Opens the bench with this one feed."""
    bench.open(feeds={"feed": feed})
    bench.callback(bench.centre.config.feeds["feed"].source.close)
    return FeedPoller(bench.centre, "feed", threading.Event())


def feed_error(bench):
    (row,) = bench.rows("feeds")
    return row.error
