"""Bytes in and out: `sources` (transports), `formats` (decoders) and `writers`."""
