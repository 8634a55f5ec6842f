"""The science of Sudestada: arrays, tables and datasets in and out; no files, network or clock."""
