"""The compiled machinery: a 16-lane number type, and how kernels are built and cached."""
