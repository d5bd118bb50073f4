"""The assembler: instructions as we print them and people write them, to bytes."""
