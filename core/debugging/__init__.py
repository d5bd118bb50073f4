"""One pair under the microscope: its whole execution, ways to move through it, its outcome."""
