class Density:
    size: int

class Student(Density):
    def __init__(self, skewed: bool) -> None: ...

class GeneralisedError(Density): ...
