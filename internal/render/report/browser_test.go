package report

import (
	"context"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/tailbench/tailbench/internal/recordtest"
	"github.com/tailbench/tailbench/internal/testenv"
)

// inspection opens every fold, and describes the page as the browser laid it out.
const inspection = `(() => {
	const all = selector => [...document.querySelectorAll(selector)];
	all("details").forEach(d => d.open = true);
	const figures = all("figure svg");
	return {
		Title: document.title,
		Text: document.body.textContent,
		Headings: all("h2").map(h => h.textContent),
		Links: all("figure a").map(a => a.getAttribute("href")),
		Active: all("script, link, object, image, use, [src], [href*=':']").length + all("style").filter(s => /url\(|@import/.test(s.textContent)).length,
		BrokenAnchors: all("nav a").filter(a => !document.getElementById(a.hash.slice(1))).length,
		Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
		SmallestText: Math.min(...figures.map(f => 9 * f.getBoundingClientRect().width / f.viewBox.baseVal.width)),
		CutOff: figures.flatMap(f => {
			const frame = f.getBoundingClientRect();
			return [...f.querySelectorAll("text")].filter(t => {
				const box = t.getBoundingClientRect();
				return box.left < frame.left - 2 || box.right > frame.right + 2 || box.top < frame.top - 2 || box.bottom > frame.bottom + 2;
			}).map(t => t.textContent);
		}),
	};
})()`

type inspected struct {
	Title, Text                     string
	Headings, Links, CutOff         []string
	Active, BrokenAnchors, Overflow int
	SmallestText                    float64
}

func startBrowser(t *testing.T) context.Context {
	t.Helper()
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(testenv.Tool(t, "chromium", "chromium-browser", "google-chrome")),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.WSURLReadTimeout(2*time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := context.WithTimeout(context.WithoutCancel(t.Context()), 5*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	return ctx
}

func TestTheReportInABrowser(t *testing.T) {
	browser := startBrowser(t)
	for _, results := range []recordtest.Results{hostile(), large(4, 20), sweptStudy(2, 20, 20)} {
		dir, study := t.TempDir(), results.Study()
		write(t, dir, results)
		address := url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(dir, "report.html"))}
		if err := chromedp.Do(browser, chromedp.Navigate(address.String())); err != nil {
			t.Fatal(err)
		}
		var page inspected
		for _, width := range []int64{1280, 360} {
			err := chromedp.Do(browser, chromedp.EmulateViewport(width, 800))
			if err == nil {
				page, err = chromedp.Run(browser, chromedp.Evaluate[inspected](inspection))
			}
			if err != nil {
				t.Fatal(err)
			}
			if page.Overflow > 0 || page.SmallestText < 9 || len(page.CutOff) > 0 {
				t.Errorf("at %d pixels %s is %d too wide, has text of %.1f pixels, and cuts off %q", width, study.Name, page.Overflow, page.SmallestText, page.CutOff)
			}
		}
		if page.Title != study.Name || page.Active+page.BrokenAnchors > 0 {
			t.Errorf("%q has %d parts that run or fetch something, and %d broken anchors", page.Title, page.Active, page.BrokenAnchors)
		}
		expectText(t, page.Text, study.Cells[0].Scenario, study.Cells[len(study.Cells)-1].Scenario, strings.TrimSpace(study.Origin.Text))
		expectText(t, strings.Join(page.Headings, ", "), "Who wins where,", "RMSE, Bias, Coverage,",
			"Distributions, Heat map,", "Undefined and failed, Cost, Scores, Repeating the run")
		if diagnosed := len(results.Stored) > 0; slices.Contains(page.Headings, "Diagnostics") != diagnosed {
			t.Errorf("got the headings %q", page.Headings)
		}
		for _, link := range page.Links {
			if _, err := os.Stat(filepath.Join(dir, link)); err != nil {
				t.Error(err)
			}
		}
	}
}
