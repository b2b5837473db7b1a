"""Result dictionaries that are small enough to check by eye."""

AWKWARD_NAMES = [
    'say "hi"',
    "it's",
    "back\\slash\\",
    "\\N",
    "<b>bold</b> &amp;",
    "</script><!--",
    "$x^$ and ${y}",
    "=1+1",
    "%change",
    "a,b;c",
    "température",
    "Δ давление",
    "温度",
]


def edge(cause, effect, weight, lag=0, group=None, **extras):
    return {"cause": cause, "effect": effect, "weight": weight, "lag": lag, "group": group} | extras


def result_of(order, edges, **extras):
    return {
        "format_version": 1,
        "method": "DirectLiNGAM",
        "variables": sorted(order),
        "n_samples": 500,
        "causal_order": list(order),
        "lags": 0,
        "groups": None,
        "edges": edges,
    } | extras


def finding(message, advice="Look for a hidden cause.", group=None):
    return {"kind": "dependent", "variables": [], "group": group} | {
        "message": message,
        "advice": advice,
    }


def garden():
    """Its weights and its standardized weights rank the edges differently."""
    rows = [
        ("sun", "soil", -2.0, -0.5, 0.9, 1.5),
        ("rain", "soil", 30.0, 0.1, 0.4, 12.0),
        ("soil", "growth", 0.25, 0.8, 1.0, None),
    ]
    edges = [
        edge(cause, effect, weight, standardized_weight=unit_free, probability=p, reversal_cost=c)
        for cause, effect, weight, unit_free, p, c in rows
    ]
    return result_of(
        ["sun", "rain", "soil", "growth", "moon"],
        edges,
        n_bootstrap=200,
        model_fit={"statistic": 12.34, "df": 7, "p_value": 0.09},
        findings=[finding("sun and rain are dependent")],
    )


def lagged():
    edges = [
        edge("price", "sales", -0.5),
        edge("price", "price", 0.9, lag=1),
        edge("sales", "price", 0.2, lag=1),
        edge("price", "sales", 0.7, lag=2),
    ]
    return result_of(["price", "sales"], edges, lags=2, method="VARLiNGAM")


def grouped(labels=(0, 7)):
    first, second = labels
    edges = [
        edge("dose", "level", 1.5, group=first),
        edge("dose", "level", 2.5, group=second),
        edge("level", "pain", -0.4, group=second),
    ]
    return result_of(["dose", "level", "pain"], edges, groups=list(labels))


def chain(names):
    return result_of(names, [edge(names[k], name, -0.5) for k, name in enumerate(names[1:])])


def large(count=450, reach=10):
    """Each variable acts on the next `reach`: v7 on v9 with the weight 1/2 + 7/10000."""
    names = [f"v{k}" for k in range(count)]
    edges = [
        edge(names[j], names[i], 1 / (i - j) + j / 10000)
        for j in range(count)
        for i in range(j + 1, min(count, j + reach + 1))
    ]
    return result_of(names, edges)
