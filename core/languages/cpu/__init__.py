"""The Z80 and its ancestor, the 8080. One step serves both the engine and the debugger."""
