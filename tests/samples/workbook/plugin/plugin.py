from rules_engine import Function

FUNCTIONS = {"doubled": Function(lambda x: 2 * x, 1)}
