package comparison

import (
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"slices"
	"strconv"
)

//go:embed page.html
var pageTemplate string

type section struct {
	Table    table
	Plot     plot
	Bars     []bar
	Weighted bool
}

type bar struct {
	Algorithm, Size string
	// Percent is of the largest cover.
	Percent float64
	Best    bool
}

func barsOf(g Graph) (bars []bar) {
	results := slices.SortedStableFunc(slices.Values(g.Results), func(a, b Result) int { return cmp.Compare(a.cost(), b.cost()) })
	for _, r := range results {
		bars = append(bars, bar{r.Algorithm, r.Cost(), 100 * r.cost() / cmp.Or(results[len(results)-1].cost(), 1), r.cost() == results[0].cost()})
	}
	return bars
}

// WritePage writes one page that needs no script and no other file.
func (c *Comparison) WritePage(to io.Writer) error {
	var page struct {
		Overall  *table
		Sections []section
	}
	if len(c.Graphs) > 1 {
		page.Overall = new(c.overall(len(c.Algorithms)))
	}
	for _, g := range c.Graphs {
		page.Sections = append(page.Sections, section{c.tableOf(g), plotOf(g), barsOf(g), g.lightest != nil})
	}
	short := func(x float64) string { return strconv.FormatFloat(x, 'f', 1, 64) }
	parsed, err := template.New("page").Funcs(template.FuncMap{"short": short, "seconds": seconds}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return parsed.Execute(to, page)
}
