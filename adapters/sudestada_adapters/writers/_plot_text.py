"""Outside text in a plot."""


def literal(text: object) -> str:
    """Matplotlib would read a formula between dollar signs, and hide a label that starts with an underscore."""
    return str(text).replace("$", r"\$").lstrip("_")
