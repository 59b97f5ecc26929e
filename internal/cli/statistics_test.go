package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const requests = `time,path,status,ms,n
2025-03-01T10:00:00Z,/a,200,100,1
2025-03-01T10:00:10Z,/a,500,300,2
2025-03-01T10:00:20Z,/b,200,50,1
2025-03-01T10:02:00Z,/a,200,301,3
2025-03-01T10:02:10Z,/a,503,,4
2025-03-01T10:02:20Z,/b,200,2000,5
2025-03-01T10:02:30Z,/c,200,1,1
`

func TestSharesTotalsAndSmallGroups(t *testing.T) {
	for line, want := range map[string]string{
		"quantile -c ms -p 0 -o csv --by path --total --stats 'under(300),apdex(100),share(status in [500, 503])'": `
column,path,count,missing,min,p0,max,under(300),apdex(100),"share(status in [500, 503])"
ms,/a,3,1,100,100,301,0.6666666666666666,0.6666666666666666,0.5
ms,/b,2,0,50,50,2000,0.5,0.5,0
ms,/c,1,0,1,1,1,1,1,0
ms,(all),6,1,1,1,2000,0.6666666666666666,0.6666666666666666,0.2857142857142857
`,
		"quantile -c ms -p 0 --weight n --unit ms --output-unit s --digits 2 --stats 'under(0.3),under(50ms),share(status>=500)'": `
column  unit  count  missing    min     p0  max  under(0.3)  under(50ms)  share(status>=500)
ms      s        13        4  0.001  0.001    2         38%          15%                 35%
`,
		"quantile -c ms -p 0 -o markdown --by path --total --min-count 2 --sort -max --limit 1": `
| column | path | count | missing | min | p0 | max |
|---|---|---:|---:|---:|---:|---:|
| ms | /a | 3 | 1 | 100 | 100 | 301 |
| ms | (all) | 6 | 1 | 1 | 1 | 2000 |
`,
		"compare --at 2025-03-01T10:01 -c ms -p 50 -o csv --by path --total --sort p50 --limit 1": `
column,path,figure,old,new,change_percent,verdict,old_low,old_high,new_low,new_high
ms,/b,count,1,1,0,,,,,
ms,/b,p50,50,2000,3900,too few,,,,
ms,(all),count,3,3,0,,,,,
ms,(all),p50,100,301,201,too few,,,,
`,
	} {
		if got := runCommand(t, requests, shellWords(line)...); got.stdout != want[1:] || got.code != exitOK {
			t.Errorf("%s:\n%s%s", line, got.stdout, got.stderr)
		}
	}
}

func TestACheckPassesOnlyOnEvidence(t *testing.T) {
	t.Chdir(t.TempDir())
	var many strings.Builder
	for i := range 1000 {
		fmt.Fprintln(&many, 1+i*7%1000)
	}
	for name, content := range map[string]string{
		"requests": requests,
		"old":      "path,ms\n/a,10\n/b,20\n",
		"gone":     "path,ms\n/a,10\n",
		"other":    "path,ms\n/z,10\n",
		"blank":    "path,ms\n/a,10\n/b,\n",
		"started":  `{"status":500}` + "\n" + `{"path":"/a","ms":10,"status":200}` + "\n",
		"bad":      "ms\n1\n2\nx\n",
		"sparse":   "path,ms,db\n/a,1,900\n/a,2,\n",
		"seconds":  "took\n0.1\n1.2\n",
		"torn":     "t,path,ms\n2025-03-01,/a,1\n2025-03-01,/b,2,3,4\n2025-03-01,/b,2\n2025-03-02,/a,3\n2025-03-02,/b,3\n",
		"badn":     "ms,n\n1,1\n2,2\n3,3\n900,x\n",
		"badcell":  "id,log\n" + strings.Repeat(`1,"{""ms"":5}"`+"\n", 9) + `1,"{""ms"":900"` + "\n",
		"timed":    "took\n0.1s\n1.2s\n",
		"sizes":    "took\n1kB\n2kB\n",
		"keyless":  "path,ms,seen,time\n/a,,2025-03-01T10:00:00Z,2025-03-01T10:00:00Z\n,1,2025-03-02T10:00:00Z,\n",
		"header":   "path,ms\n",
		"many":     many.String(),
	} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		line string
		code int
		says string
	}{
		{"compare old gone --by path --check 'count > -20%'", exitCheckFailed, "count went from 1 to 0"},
		{"compare old gone --by path --check 'count >= 1'", exitCheckFailed, "count is 0"},
		{"compare gone old --by path --check 'count < +20%'", exitCheckFailed, "from 0 to 1"},
		{"compare old gone --by path --check 'count > -20%' --min-count 1", exitCheckFailed, "from 1 to 0"},
		{"compare old gone --by path --check 'p50 < +10%'", exitOK, "lack one of the runs: 1"},
		{"compare old other --by path --check 'p50 < +10%'", exitCheckFailed, "no group has values in both runs"},
		{"compare old blank --by path --check 'p50 < +10%'", exitCheckFailed, "there is no p50 of 0 values"},
		{"compare old old --by path --check 'p50 < +10%' --min-count 5", exitCheckFailed, "no group to check"},
		{"quantile old --by path --check 'p50 < 100' --min-count 5", exitCheckFailed, "no group to check"},
		{"quantile blank --by path --check 'missing < 1' --min-count 1", exitCheckFailed, "missing is 1"},
		{"quantile blank --by path --check 'p50 < 100' --min-count 1", exitOK, ""},
		{"quantile blank --by path --check 'p50 < 100'", exitCheckFailed, "there is no p50"},
		{"quantile started -c ms --by path --check 'p50 < 100' --check 'count >= 1'", exitOK, ""},
		{"quantile sparse --by path --check 'max < 5' --min-count 2", exitCheckFailed, `column "db" has no group to check`},
		{"quantile sparse -c db --by path --check 'max < 5' --check 'missing < 9' --min-count 2", exitCheckFailed, "for 'max < 5'"},
		{"quantile sparse --by path --check 'ms: max < 5' --min-count 2", exitOK, ""},
		{"quantile seconds --unit s --save saved", exitOK, ""},
		{"quantile saved --check 'max < 300'", exitOK, ""},
		{"quantile saved --unit ms --check 'max < 300'", exitCheckFailed, "max is 1200 ms"},
		{"quantile keyless -c ms --by path", exitOK, `no row with a value has "path"`},
		{"quantile keyless -c ms --every 1h", exitOK, "no row with a value has a time"},
		{"quantile old header --check 'count >= 1'", exitOK, "header: has no values to check"},
		{"quantile keyless -c ms --since 2025-01-01", exitFailure, "left out by --since or --until: 1"},
		{"quantile timed --unit s --save saved", exitOK, ""},
		{"quantile saved --unit ms --check 'max < 300'", exitUsage, "as in 300ms"},
		{"quantile saved --unit ms --check 'max < 300ms' --check 'min > 0'", exitCheckFailed, "max is 1.2 s"},
		{"quantile saved --unit ms --output-unit s --check 'max < 2'", exitOK, ""},
		{"quantile seconds --save saved", exitOK, ""},
		{"compare saved sizes --unit took=B --check 'max < 3kB'", exitOK, "taken to be in B"},
		{"quantile requests --unit ms --let 's=round(ms/1s*10)/10' -c s --check 'max < 1s'", exitUsage, "holds no durations"},
		{"quantile requests --unit ms --let 'x=ms/1ms' -c x --check 'max < 1s'", exitCheckFailed, "max is 2000 ms"},
		{"quantile requests --unit ms --let 'x=ms/1s*1000' -c x --check 'max < 1s'", exitCheckFailed, "max is 2000 ms"},
		{"quantile requests --unit ms --let 'x=1+ms/1ns/1e6' -c x --check 'max < 1s'", exitCheckFailed, "max is 2001 ms"},
		{"quantile requests --unit ms --let 's=round(1000*(ms/1s))/1000' -c s --check 'max < 1s'", exitUsage, "as in --unit NAME=ms"},
		{"quantile started -c ms --check 'share(status >= 500) < 1'", exitUsage, "a hundredth is 0.01"},
		{"quantile started -c ms --by path --by-file --check 'p50 < 100'", exitOK, ""},
		{"quantile started -c ms --by path --check 'share(status >= 500) < 1%'", exitCheckFailed, "is 100%"},
		{"quantile bad --skip-invalid --check 'max < 5'", exitOK, "skipped 1 invalid cell"},
		{"quantile bad --skip-invalid --check 'invalid < 1'", exitCheckFailed, "invalid is 1"},
		{"quantile torn --skip-invalid --by path --check 'invalid < 1'", exitCheckFailed, "invalid may be 1"},
		{"quantile torn --skip-invalid --check 'invalid < 2'", exitOK, ""},
		{"quantile torn --skip-invalid --by path --total --check 'invalid < 2'", exitOK, ""},
		{"quantile torn --skip-invalid --by path --save torn.summary", exitOK, ""},
		{"quantile torn.summary --check 'invalid < 2'", exitOK, ""},
		{"quantile torn.summary torn.summary --by '' --check 'invalid < 2'", exitCheckFailed, "invalid may be 2"},
		{"compare old torn --skip-invalid --by path --check 'invalid <= +0'", exitCheckFailed, "may have gone from 0 to 1"},
		{"compare torn gone --skip-invalid --by path --check 'invalid < 1'", exitOK, ""},
		{"compare torn --at 2025-03-02 --skip-invalid --check 'invalid < 1'", exitCheckFailed, "invalid may be 1"},
		{"compare torn --at 2025-03-02 --skip-invalid --by path --total --check 'invalid < 1'", exitCheckFailed, "together fails"},
		{"quantile badn -c ms --skip-invalid --where 'n > 0' --check 'invalid < 1'", exitCheckFailed, "invalid may be 1"},
		{"quantile badn -c x --skip-invalid --let 'x=ms*n' --check 'invalid < 1'", exitCheckFailed, "invalid may be 1"},
		{"quantile badn -c ms --skip-invalid --weight n --check 'invalid < 1'", exitCheckFailed, "invalid may be 1"},
		{"quantile badn -c ms --skip-invalid --check 'invalid < 1'", exitOK, ""},
		{"quantile badcell -c log.ms --check 'invalid < 1'", exitCheckFailed, "invalid may be 1"},
		{"quantile requests -c ms --every 1m --check 'count >= 1'", exitCheckFailed, "no row in 1 of its buckets"},
		{"quantile requests -c ms --every 1m --check 'count < 9' --check 'p50 > 0'", exitOK, ""},
		{"quantile requests -c ms,n --check 'N: max < 6'", exitOK, ""},
		{"quantile requests -c ms,n --check 'max < 6'", exitCheckFailed, `column "ms"`},
		{"quantile requests -c ms --check 'n: max < 6'", exitUsage, `has no column "n"`},
		{"quantile requests -c ms --check 'under(300) <= 99'", exitUsage, "as in 99%"},
		{"quantile requests -c ms --check 'under(300ms) > 50%'", exitUsage, "holds no durations"},
		{"quantile many --check 'under(500) >= 50%'", exitOK, ""},
		{"quantile many --check 'under(500) > 50%'", exitCheckFailed, "is 50%"},
		{"quantile many --eps 0.3 -p 50 --check 'under(500) >= 50%'", exitCheckFailed, "may be"},
	} {
		if got := runCommand(t, "", shellWords(c.line)...); got.code != c.code || !strings.Contains(got.stderr, c.says) {
			t.Errorf("%s: code %d, %s", c.line, got.code, got.stderr)
		}
	}
}

func TestAMistakeShowsTheRightForm(t *testing.T) {
	for line, form := range map[string]string{
		"quantile --stats under":                  "'under(300ms)'",
		"quantile --stats 'apdex(fast)'":          "'apdex(300ms)'",
		"quantile -c ms --stats 'apdex(0)'":       "'apdex(300ms)'",
		"quantile --stats 'share()'":              "'share(status >= 500)'",
		"quantile --stats 'share(status >=)'":     "'share(status >= 500)'",
		"quantile --check 'share(status >= 500)'": "'p99 < 300ms'",
		"quantile --min-count -1":                 "--min-count 100",
		"quantile --digits 0":                     "--digits 3",
		"quantile --title x":                      "--plot-file latency.svg --title",
		"compare a b --at 2025-03-01":             "compare access.log --at",
		"compare - --at noon":                     "2025-03-01T14:30",
	} {
		if got := runCommand(t, requests, shellWords(line)...); got.code != exitUsage || !strings.Contains(got.stderr, form) {
			t.Errorf("%s: code %d, %s", line, got.code, got.stderr)
		}
	}
}

func TestSavedUnitsAndTheirGoldenFiles(t *testing.T) {
	const table = "host,time,bytes\na,1.5,9223372036854775807\na,2000,-3\nb,NA,bad\nb,4,NA\n"
	for name, flags := range map[string]string{"format3.summary": "--eps 0.01", "format4.summary": "--tail"} {
		path := filepath.Join("testdata", name)
		golden, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if mustQuantile(t, table, "--by host -c time,bytes --skip-invalid --unit ms --save - "+flags) != string(golden) {
			t.Errorf("the bytes of %s have changed", path)
		}
		want := "column,host,unit,count,missing,min,p0,p0_low,p0_high,max,eps\ntime,a,s,2,0,0.0015,0.0015,0.0015,0.0015,2,0.01\ntime,b,s,1,1,0.004,0.004,0.004,0.004,0.004,0.01\n"
		if got := mustQuantile(t, "", path+" -c time -p 0 --output-unit s -o csv"); got != want {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestSavedMalformedRowsAndTheirGoldenFiles(t *testing.T) {
	const table = "host,time\na,1.5\na,2\nb,4,5,6\nb,4\n"
	for name, flags := range map[string]string{"format5.summary": "--eps 0.01", "format6.summary": "--tail"} {
		path := filepath.Join("testdata", name)
		golden, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if mustQuantile(t, table, "--by host --skip-invalid --save - "+flags) != string(golden) {
			t.Errorf("the bytes of %s have changed", path)
		}
		got := runCommand(t, "", "quantile", path, "-p", "0", "-o", "csv", "--check", "invalid < 1")
		if !strings.Contains(got.stdout, "time,a,2,0,1.5,") || !strings.Contains(got.stderr, "invalid may be 1,") {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestALimitMayBeAnIntegerBeyondInt64(t *testing.T) {
	for limit, want := range map[string]int{"20000000000000000000": exitOK, "10000000000000000000": exitCheckFailed} {
		if got := runCommand(t, "1.5e19\n", "quantile", "--check", "max < "+limit); got.code != want {
			t.Errorf("%s: got %+v", limit, got)
		}
	}
}
