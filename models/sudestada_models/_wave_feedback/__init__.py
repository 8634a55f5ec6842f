"""Wave observations against the model, and back into it. None of it needs Numba, so it is quick to import."""
