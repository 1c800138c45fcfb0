import pandas as pd


def bar(designs):
    area = designs["width"] ** 2
    return pd.DataFrame({"area": area, "stress [MPa]": designs["force"] / area / 1e6})
