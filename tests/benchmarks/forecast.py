"""The forecast against a plain loop over its equation.

The loop gives only the gas generated and collected, where the forecast gives all its results. It is timed on a few
sites and scaled up, since each site takes the same work. The two must agree on those sites.
"""

import time
import tracemalloc

import numpy as np

from warm_xl.core import decay, forecast, landfill_site, material_makeup
from warm_xl.core.history import Entries, History
from warm_xl.core.plumbing.coded_columns import Coded

SITES, YEARS, LOOPED_SITES = 1000, 150, 5
MATERIALS = material_makeup.of_edition("2006")
SITE = landfill_site.Site.of({"gas": "energy"})


def entries(sites):
    """A random tonnage for every site, material and year."""
    places = np.indices((sites, len(MATERIALS), YEARS)).reshape(3, -1)
    tons = np.random.default_rng(0).uniform(0, 1000, places.shape[1])
    return Entries(places[2] + 1950, Coded(MATERIALS, places[1]), tons, Coded(range(sites), places[0]))


def run(given):
    history = History.of(given)
    return forecast.by_year(history, Coded.constant(SITE, len(history.sites)), history.years[-1])[1]


def plain_loop(tons):
    """Gas generated and collected by year, from one site's tons by material and year."""
    generated, collected = [0.0] * YEARS, [0.0] * YEARS
    ages = np.arange(1, YEARS + 1)
    rates = decay.rate_in_year(SITE.schedule, ages).tolist()
    for material, yearly in zip(MATERIALS, tons, strict=True):
        wastes = [(SITE.waste(part), share) for part, share in SITE.parts(material).items()]
        if wastes:  # the loop is spared the inert materials, and the exponentials
            made = sum(share * waste.methane * decay.gas_in_year(waste.k, ages) for waste, share in wastes).tolist()
            for year in range(YEARS):
                for buried in range(year + 1):
                    gas = yearly[buried] * made[year - buried]
                    generated[year] += gas
                    collected[year] += gas * rates[year - buried]
    return generated, collected


def measure(sites=SITES):
    """CPU seconds for the forecast and for the loop, and the forecast's peak memory in MB, with its input."""
    tracemalloc.start()
    given = entries(sites)
    results = run(given)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    times = []
    for _ in range(3):
        start = time.process_time()
        run(given)
        times.append(time.process_time() - start)
    tons = given.amounts.reshape(sites, len(MATERIALS), YEARS)[:LOOPED_SITES].tolist()
    start = time.process_time()
    looped = np.array([plain_loop(one) for one in tons])
    loop = (time.process_time() - start) * sites / LOOPED_SITES
    for index, key in enumerate(("ch4_generated", "ch4_collected")):
        np.testing.assert_allclose(results[key][:LOOPED_SITES], looped[:, index], rtol=1e-10)
    return min(times), loop, megabytes
