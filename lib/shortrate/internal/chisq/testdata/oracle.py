"""Print oracle.txt: degrees of freedom, noncentrality, x, CDF and density, by SciPy."""

from itertools import product

from scipy import stats

for df, nc, p in product([0.1, 3, 700], [0.01, 20, 190, 3e4, 9e6, 2e7], [1e-6, 0.4, 0.9999]):
    d = stats.ncx2(df, nc)
    x = d.ppf(p)
    print(df, nc, x, d.cdf(x), stats.ncx2.pdf(x, df, nc))
