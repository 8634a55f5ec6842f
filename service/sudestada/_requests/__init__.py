"""Work that an operator asks for."""
