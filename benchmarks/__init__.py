"""Times the engine against other ways of doing the same arithmetic: python -m benchmarks"""
