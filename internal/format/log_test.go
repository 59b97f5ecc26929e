package format

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/softheap/softheap/internal/format/delimited"
	"github.com/softheap/softheap/internal/format/logs"
	"github.com/softheap/softheap/internal/value"
)

const (
	common   = `192.0.2.1 - - [01/Jan/2025:00:00:00 +0000] "GET /a?x=1 HTTP/1.1" 200 5`
	combined = common + ` "-" "Agent/1 (X11; Linux, rt=9)"`
	haproxy  = `Jan 10 00:00:00 lb haproxy[7]: 192.0.2.1:4000 [01/Jan/2025:00:00:00.000] fe~ `
	balancer = `2025-01-01T00:00:00.000000Z app/lb/1 192.0.2.1:4000 `
	sysstat  = "Linux 6.1.0 (host) \t01/01/25 \t_x86_64_\t(2 CPU)\n\n"
)

func lines(all ...string) string { return strings.Join(all, "\n") + "\n" }

func described(compile func(string) (*logs.Description, error), text string) Options {
	description, err := compile(text)
	if err != nil {
		panic(err)
	}
	return Options{Log: description}
}

func logFormat(text string) Options { return described(logs.CompileLogFormat, text) }

func pattern(text string) Options { return described(logs.CompilePattern, text) }

var logForms = []form{
	{name: "access log by number, as it always was", text: lines(combined + " 0.5"), want: "7=200; 8=5; 11=0.5"},
	{name: "access log with keys", text: lines(combined + " rt=0.5"), want: "7=200; 8=5\nnote: also has numbers under \"rt\"…"},
	{name: "access log by name", text: lines(combined+" rt=0.5", common), request: request{"rt", "address time method path query status bytes"},
		want: "rt/192.0.2.1/01/Jan/2025:00:00:00 +0000/GET//a/x=1/200/5=0.5 missing:1"},
	{name: "agents and referers", text: lines(common+` "http://r/" "a \"b\" c"`, common+` 7 "r" "late"`, common+` "-" "a"b"`), request: request{"bytes", "referer agent"},
		want: `bytes/-/a"b=5; bytes/http://r//a \"b\" c=5; bytes/r/late=5`},
	{name: "odd requests", text: lines(`::1 - - [1/Jan/2025:00:00:00 +0000] "-" 408 -`, `::1 - - [01/Jan/2025:00:00:00 +0000] "\x16\x03" 400 1`, `::1 - - [01/Jan/2025:00:00:00 +0000] "GET http://h:80/b c?d HTTP/1.0" 200 2`, `::1 - - [2025-01-01T00:00:00+00:00] "GET /old" 200 3`),
		request: request{"bytes", "path"}, want: "bytes//b c=2; bytes//old=3; bytes/=1 missing:1"},
	{name: "what comes before the address", text: lines("host:80 "+common, "web_1 | nginx[5]: 198.51.100.7, "+common), request: request{"bytes", "address"}, want: "bytes/192.0.2.1=5; bytes/198.51.100.7, 192.0.2.1=5"},
	{name: "lists of upstream times", text: lines(combined+" 0.1 1", combined+" 0.100, 1.400 2", combined+" 0.1, - : 0.2 3", combined+" - 4"), request: request{values: "11 12"}, want: "12=1 2 3 4; 11=0.1 1.5 0.3 missing:1"},
	{name: "lists in pairs", text: lines(combined+` urt=0.1, 0.2 us=502, 200`, combined+` urt="0.5, 0.25" us="200"`), request: request{values: "urt us"}, want: "urt=0.3 0.75; us=200 200"},
	{name: "the same list in every line", text: lines("198.51.100.7, " + common + " 12"), request: request{values: "10"}, want: "10=12"},
	{name: "a field more", text: lines(common+" 1", common+" 2", common+" x 3"), request: request{values: "9"}, want: "error: line 3: in…"},
	{name: "a field more, from the end", text: lines(common+" 1", common+" 2", common+" x 3"), request: request{values: "-1"}, want: "-1=1 2 3\nnote: rows that have not the usual 9 fields…"},
	{name: "a further field that is a duration", text: lines(combined+" - a1 33ms", combined+" - a2 1.5s"), request: request{values: "duration"}, want: "duration=33 1500 ms\nnote: column \"duration\" is the first…"},
	{name: "the last field is a pair", text: lines(common + " rt=0.5"), request: request{values: "-1"}, want: "rt=0.5"},
	{name: "a server's other messages", text: lines("2025/01/01 00:00:00 [notice] 1#1: start", common, "# comment", ""), request: request{values: "bytes"}, want: "bytes=5\nnote: lines skipped as not requests: 1"},
	{name: "pairs before the request", text: lines("rt=0.5 " + common + " took: 7 ms"), request: request{"rt took", "path"}, want: "rt//a=0.5; took//a=7 ms"},
	{name: "no such key", text: lines(common), request: request{values: "rt"}, want: `error: there is no column "rt"; the columns are "address", "time"…`},
	{name: "addresses are no numbers", text: lines("192.168.100.200" + common[len("192.0.2.1"):] + " 1.500"), want: "7=200; 8=5; 9=1.5"},
	{name: "a log within CSV", text: lines("ms,line", `7,"`+strings.ReplaceAll(common, `"`, `""`)+`"`), want: "ms=7"},
	{name: "a log within TSV", text: lines("ms\tline", "7\t"+common), want: "ms=7"},

	{name: "HAProxy", text: lines("Jan 10 00:00:00 lb haproxy[1]: Proxy fe started.",
		haproxy+`be/s1 1/0/2/3/+6 200 +30 - - ---- 1/1/0/0/+1 0/0 {a b|c} {} "GET /a HTTP/1.1"`, haproxy+`fe/<NOSRV> -1/-1/-1/-1/9 -1 0 - - CR-- 1/1/0/0/0 0/0 "<BADREQ>"`),
		request: request{"TR Tr Ta status", "server path"},
		want:    "TR/<NOSRV>/=ms missing:1; TR/s1//a=1 ms; Tr/<NOSRV>/=ms missing:1; Tr/s1//a=3 ms; Ta/<NOSRV>/=9 ms; Ta/s1//a=6 ms; status/<NOSRV>/=missing:1; status/s1//a=200\nnote: lines skipped as not HTTP requests: 1"},
	{name: "HAProxy's timers in another case", text: lines(haproxy + `be/s1 1/0/2/3/6 200 30 - - ---- 1/1/0/0/0 0/0 "GET /a"`), request: request{values: "tr"}, want: `error: "tr" may be "TR" or "Tr"…`},
	{name: "HAProxy for TCP", text: lines(haproxy + `be/s1 0/1/5007 212 -- 0/0/0/0/3 0/0`), opts: Options{Unit: value.Second}, request: request{"Tt", "address backend"}, want: "Tt/192.0.2.1/be=5.007 s"},
	{name: "application balancer", text: lines(`h2 `+balancer+`10.0.0.1:80 0.000 0.012 0.000 200 200 1 2 "GET https://h:443/a?b HTTP/2.0" "x y" - -`, `http `+balancer+`- -1 -1 -1 503 - 1 2 "GET http://h:80/a HTTP/1.1" "-" - - new`),
		request: request{"target_processing_time", "path status"}, want: "target_processing_time//a/200=0.012 s; target_processing_time//a/503=s missing:1"},
	{name: "classic balancer", text: lines(`2025-01-01T00:00:00.0Z lb 192.0.2.1:4 10.0.0.1:80 0.001 0.5 0.002 - - 1 2 "- - - " "-" - -`), opts: Options{Unit: value.Millisecond}, request: request{values: "6"}, want: "6=500 ms"},
	{name: "network balancer", text: lines(`tls 2.0 2025-01-01T00:00:00 net/lb/1 abc 192.0.2.1:4 10.0.0.1:443 5 - 98 246 -`), request: request{values: "connection_time tls_handshake_time"}, want: "connection_time=5 ms; tls_handshake_time=ms missing:1"},

	{name: "W3C", text: lines("#Version: 1.0", "#Fields: cs-uri-stem time-taken x", "/a 1 9", `"/b c" - 9`, "#Fields: x cs-uri-stem", "9 /a", "#Fields: time-taken cs-uri-stem", "2 /a"), request: request{"time-taken", "path"},
		want: "time-taken//a=1 2; time-taken//b c=missing:1\nnote: lines skipped for having no \"time-taken\": 1"},
	{name: "W3C by number follows the name", text: lines("#Fields: a b", "1 2", "#Fields: b a", "3 4"), request: request{values: "2"}, want: "b=2 3"},
	{name: "W3C row too short", text: lines("#Fields: a b", "1 2", "3"), want: "error: line 3: in \"3\", the row does not fit the 2 names above it…"},
	{name: "CloudFront by number, as it always was", text: lines("#Fields: a b", "x\t2"), want: "2=2"},
	{name: "Zeek", text: lines(`#separator \x09`, "#fields\tts\tnote\tduration", "#types\ttime\tstring\tinterval", "1.5\ta b\t0.25", "2.5\t(empty)\t-", "#close\t2025"), request: request{values: "duration"}, want: "duration=0.25 missing:1"},
	{name: "a comment of fields above CSV", text: lines("#Fields: a,b", "1,2"), want: "a=1; b=2"},

	{name: "logfmt", text: lines(`level=info msg="took=9 \" n=8" took=12ms n=1`, `level=warn msg=slow`, `n=2 took=1.5s url=/?took=3`), want: "took=12 1500 ms; n=1 2\nnote: lines skipped for having no \"took\" or \"n\": 1"},
	{name: "logfmt by a key that some lack", text: lines(`a=1 k=x`, `a=2 b=0`, `k=y b=0`, `a= k=x`), request: request{"a", "k"}, want: "a/=2; a/x=1 missing:1\nnote: lines skipped for having no \"a\": 1"},
	{name: "a key within another", text: lines(`urt=1 rt=2 x.rt=3 a_very_long_key=4 long_key=5`), request: request{values: "rt long_key"}, want: "rt=2; long_key=5"},
	{name: "LTSV", text: lines("time:[01/Jan/2025:00:00:00 +0000]\treq:GET / HTTP/1.1\treqtime:0.5", "reqtime:-\ttime:x"), request: request{"reqtime", "time"}, want: "reqtime/01/Jan/2025:00:00:00 +0000=0.5; reqtime/x=missing:1"},
	{name: "ping", text: lines("PING h (192.0.2.1) 56(84) bytes of data.", "64 bytes from h: icmp_seq=1 ttl=64 time=0.5 ms", "64 bytes from h: icmp_seq=2 ttl=64 time=1.2 s (DUP!)", "", "rtt min/avg = 1/2 ms"), request: request{values: "time"},
		want: "time=0.5 1200 ms\nnote: lines skipped for having no \"time\": 2"},
	{name: "durations of several words", text: lines("10:00:00 INFO took 1 minute, 2 seconds", "10:00:01 INFO took 1 hour and 3 seconds", "10:00:02 INFO took 1\u202f234 ms"), request: request{values: "took"}, want: "took=62000 3603000 1234 ms"},
	{name: "Go's durations in prose", text: lines("10:00:00 INFO took 5.5s", "10:00:01 INFO took 1m30.5s", "10:00:02 INFO took 1h0m3s", "10:00:03 INFO took 2m"), request: request{values: "took"}, want: "took=5500 90500 3603000 120000 ms"},
	{name: "a letter alone is no unit of time", text: lines("10:00:00 INFO 500m of CPU for 3s", "10:00:01 INFO 4d1d ran for 1m 4s"), request: request{values: "duration"}, want: "duration=3000 64000 ms"},
	{name: "odd numbers in prose", text: lines("10:00:00 INFO took .5 seconds", "10:00:01 INFO took 1.5e+01 s", "10:00:02 INFO took 2e-03 s"), request: request{values: "took"}, want: "took=500 15000 2 ms"},
	{name: "units in other spellings", text: lines("a took: 2 Seconds", "a took: 5 ms", "a took: 3 second(s)", "a took: 4 [s]", "a took: 6  s", "a took: 7\ts", "a took: 1 Minute 2 Seconds"),
		request: request{values: "took"}, want: "took=2000 5 3000 4000 6000 7000 62000 ms"},
	{name: "units before any punctuation", text: lines("a took: 2 s!", "a took: 5 ms...", "a took: 3 s: ok", "a took: 4 s(ok)", "a took: 6 ± 1 s", `a took: "7" s`, "a took: 1 m 5 s"),
		request: request{values: "took"}, want: "took=2000 5 3000 4000 6000 7000 65000 ms"},
	{name: "unknown units that vary", text: lines("a took: 2 sekund", "a took: 5 millisekund"), request: request{values: "took"}, want: `error: line 1, column "took": "2 sekund" is not a number…`},
	{name: "the next key is no unit", text: lines("a n: 2 min: 1", "a n: 3 sec: 1", "a n: 4 ms_total"), request: request{values: "n"}, want: "n=2 3 4"},
	{name: "letters apart in prose", text: lines("10:00:00 INFO took 5 s", "10:00:00 INFO took 1 h 2 m", "10:00:00 INFO took 0:01:30"), request: request{values: "took"},
		want: "took=5000 3720000 ms\nnote: lines skipped…\nnote: skipped lines that may have the value in another form: 1, such as \"took 0:01:30\"…"},
	{name: "the same in prose", text: lines("10:00:00 INFO Took 2 Seconds", "10:00:00 INFO took 5 [ms]", "10:00:00 INFO TOOK .5  s"), request: request{values: "took"}, want: "Took=2000 5 500 ms"},
	{name: "the same in words", text: lines("in 2 Seconds", "in 5 Milliseconds"), want: "2=2000 5 ms"},
	{name: "one such unit throughout", text: lines("a took: 2 Seconds", "a took: 3 Seconds"), request: request{values: "took"}, want: "took=2 3"},
	{name: "one such unit, and another asked for", text: lines("a took: 2 Seconds"), opts: Options{Unit: value.Millisecond}, request: request{values: "took"}, want: "took=2000 ms"},
	{name: "one rate", text: lines("a speed=2 Mbit/s", "a speed=900 Mbits/sec"), request: request{values: "speed"}, want: "speed=2 900"},
	{name: "rates in several units", text: lines("a speed=2 MB/s", "a speed=900 kB/s"), request: request{values: "speed"}, want: `error: line 1, column "speed": "2 MB/s" is not a number: the cells of its column differ in unit…`},
	{name: "words that are no units", text: lines("a ttl=2 NS", "a ttl=3 A", "a ttl=4  min = 1"), request: request{values: "ttl"}, want: "ttl=2 3 4"},
	{name: "a key twice", text: lines("10:00:00 INFO db n=1, all n=5"), request: request{values: "n"}, want: "n=1\nnote: column \"n\" comes more than once…"},
	{name: "a word twice", text: lines("10:00:00 INFO db took 1ms, all took 5ms"), request: request{values: "took"}, want: "took=1 ms\nnote: column \"took\" comes more than once…"},
	{name: "a service that writes JSON", text: lines("web-1 | "+common, `api-1 | {"ms":5}`, "web-1 | "+common), request: request{values: "bytes"}, want: "bytes=5 5\nnote: was read as access log, and also has lines of JSON, which {Format: logfmt} reads\nnote: lines skipped…"},
	{name: "a web server beside a database", text: lines("web-1 | "+common, "db-1 | 2025-03-14 10:00:00 UTC [1] LOG:  duration: 1.5 ms  statement: x"), request: request{values: "bytes"},
		want: "bytes=5\nnote: was read as access log, and also has lines of another format, which {Format: postgresql} reads\nnote: lines skipped…"},
	{name: "pairs after JSON", text: lines(`INFO {"id":"a"} took=1`, `INFO {"id":"b"} took=2`), want: "took=1 2"},
	{name: "its JSON, as advised", text: lines("web-1 | "+common, `api-1 | {"ms":5}`, "web-1 | "+common), opts: Options{Format: Pairs}, request: request{"ms", "service"}, want: "ms/api-1=5\nnote: lines skipped…"},
	{name: "Monolog", text: lines(`[2025-03-14T10:00:00+01:00] app.INFO: done {"ms":5} []`, `[2025-03-14T10:00:01+01:00] app.INFO: done {"ms":6} {"uid":"a"}`), request: request{values: "ms"}, want: "ms=5 6"},
	{name: "ping on Windows", text: lines("Reply from h: bytes=32 time=2ms", "Reply from h: bytes=32 time<1ms"), request: request{values: "time"}, want: `error: line 2, column "time": "<1ms" is not a number…`},
	{name: "spaces around the sign", text: lines("epoch 1, loss = 0.5, t = 2 s", "if loss == 9", "epoch 2, loss =0.25"), request: request{values: "loss t"}, want: "loss=0.5 0.25; t=2000 ms missing:1\nnote: lines skipped…"},
	{name: "a time after a colon", text: lines("step 1 time: 5", "step 2 time: 6"), request: request{values: "time"}, want: "time=5 6"},
	{name: "pairs among punctuation", text: lines(`12:00:00,1 done {a=1, b=2.5} (c=3) d=4,e=1,000.5;f='6'|g=7.`), request: request{values: "a b c d e f g"}, want: "a=1; b=2.5; c=3; d=4; e=1000.5; f=6; g=7"},
	{name: "pairs with colons", text: lines("db  duration: 0.5 ms  statement: select 1", "db  checkpoint", "at http://h duration:2s"), request: request{values: "duration"}, want: "duration=0.5 2000 ms\nnote: lines skipped…"},
	{name: "a key in few lines", text: strings.Repeat("all is well\n", 20) + "slow took=5\n", request: request{values: "took"}, want: "took=5\nnote: lines skipped for having no \"took\": 20"},
	{name: "a table of words with a pair", text: lines("a 1 k=5", "b 2 k=6"), want: "2=1 2\nnote: also has numbers under \"k\"…"},
	{name: "details above a column of their name", text: lines("volts = 9", "rate: 5", "", "t volts", "1 2.5", "2 3.5"), request: request{values: "volts"}, want: "volts=2.5 3.5" + titleNote},
	{name: "CSV with pairs in a cell", text: lines("id,msg", "1,a=5 b=6", "2,a=7 b=8"), want: "id=1 2"},
	{name: "CSV without a header, with pairs and a bad row", text: lines("1,a=5 b=6", "2,a=7 b=8", "3,c=1,x"), opts: Options{SkipInvalid: true}, want: "1=1 2 invalid:1\nnote: malformed…"},
	{name: "told pairs", text: lines("<r>", `<s t="12" lb="a b"/>`, "</r>"), opts: Options{Format: Pairs}, request: request{"t", "lb"}, want: "t/a b=12\nnote: lines skipped…"},
	{name: "told footer of a log", text: lines("a=1 b=1", "a=2 b=1", "a=9 b=1"), opts: layout(delimited.Options{FooterLines: new(1)}), request: request{values: "a"}, want: "a=1 2"},
	{name: "XML", text: lines("<r>", "<s>1</s></r>"), want: "error: is XML…"},

	{name: "Go benchmarks", text: lines("goos: linux", "BenchmarkA", "BenchmarkA-2 \t 10\t 5.5 ns/op\t 3 MB/s", "    a_test.go:1: 9 ns/op", "BenchmarkB/n=1-2 \t 10\t 7 ns/op", "PASS", "ok  \tx\t4.1s"), request: request{"ns/op MB/s", "name"},
		want: "ns/op/BenchmarkA-2=5.5 ns; ns/op/BenchmarkB/n=1-2=7 ns; MB/s/BenchmarkA-2=3; MB/s/BenchmarkB/n=1-2=missing:1\nnote: lines skipped as not results: 1"},
	{name: "Go benchmarks by number, as they always were", text: lines("BenchmarkA-2 \t 10\t 5000 ns/op"), want: "2=10; 3=0.005 ms\nnote: also has numbers under \"ns/op\"…"},
	{name: "iostat", text: sysstat + strings.Repeat("01/01/25 00:00:00\navg-cpu:  %user %idle\n  1.5 98.5\n\nDevice: tps kB/s\nsda 10 20\nsdb 30 40\n\n", 2), request: request{values: "%idle tps"},
		want: "tps=10 30 10 30 missing:2; %idle=98.5 98.5 missing:4"},
	{name: "iostat's devices, numbered as they always were", text: sysstat + "avg-cpu:  %user %idle\n  1.5 98.5\n\nDevice: tps\nsda 10\n", request: request{"2", "device"}, want: "tps/sda=10"},
	{name: "AM and PM have a number", text: sysstat + lines("11:59:59 AM CPU %usr", "12:00:00 PM all 1.5", "", "#   Time  CPU %usr", "12:00:01 PM all 2.5"), request: request{values: "4"}, want: "%usr=1.5 2.5"},
	{name: "pidstat", text: sysstat + lines("01:00:00 PM PID %CPU Command", "01:00:01 PM 7 1,50 sh -c x", "", "01:00:01 PM PID RSS Command", "01:00:02 PM 7 100 sh", "", "Average: PID %CPU Command", "Average: 7 9,00 sh"), request: request{"%CPU", "time Command"},
		want: "%CPU/01:00:01 PM/sh -c x=1.5\nnote: lines skipped as banners or averages: 1"},
	{name: "sar", text: sysstat + lines("00:00:00 CPU %user", "00:10:00 all 1.0", "00:15:00 LINUX RESTART (2 CPU)", "", "00:20:00 CPU %user", "00:30:00 all 3.0", "Average: all 2.0"), request: request{values: "%user"}, want: "%user=1 3\nnote: lines skipped…"},
	{name: "sysstat after a shell's message", text: "nohup: ignoring input\n" + sysstat + lines("avg-cpu: %user", "1.5", "", "Device tps", "sda 10"), request: request{values: "tps"}, want: "tps=10"},
	{name: "mpstat without its banner", text: lines("01:00:00 CPU %usr %sys", "01:00:01 0 1.5 0", "", "01:00:01 CPU %usr %sys", "01:00:02 0 2.5 0"), request: request{values: "%usr"}, want: "%usr=1.5 2.5"},
	{name: "messages that recur are no headings", text: strings.Repeat("run was started\nit took 5\nrun was ended\nit took 6\n", 2), opts: Options{SkipInvalid: true, Delimited: delimited.Options{Ragged: true}}, request: request{values: "3"}, want: "started=5 6 5 6 invalid:2"},
	{name: "vmstat", text: strings.Repeat("procs ---memory---\n r b free\n 1 0 100\n 2 0 200\n", 2), request: request{values: "free"}, want: "free=100 200 100 200"},
	{name: "top", text: strings.Repeat("top - 09:00:00 up 1 min\nTasks: 2 total\n\n PID %CPU COMMAND\n 1 0.5 init\n\n", 2), request: request{values: "%CPU"}, want: "%CPU=0.5 0.5\nnote: lines skipped as banners or averages: 4"},

	{name: "nginx's directive", text: lines(combined + ` 10.0.0.1:80, 10.0.0.2:80 0.100, 0.200 0.300`),
		opts: logFormat("log_format main '$remote_addr - $remote_user [$time_local] \"$request\" $status $body_bytes_sent '\n  '\"$http_referer\" \"$http_user_agent\" $upstream_addr $upstream_response_time ${request_time}';"), request: request{"upstream_response_time -1", "path agent"},
		want: "upstream_response_time//a/Agent/1 (X11; Linux, rt=9)=0.3 s; request_time//a/Agent/1 (X11; Linux, rt=9)=0.3 s"},
	{name: "nginx without quotes", text: lines("01/Jan/2025:00:00:00 +0000 GET /a?b HTTP/1.1 200 0.5", "stray"), opts: logFormat(`$time_local $request $status $request_time`), request: request{"request_time", "query"},
		want: "request_time/b=0.5 s\nnote: lines skipped as not matching {LogFormat}: 1"},
	{name: "variables that touch", text: lines("h/a?b|1"), opts: logFormat(`$host$uri$is_args$args|$bytes_sent`), request: request{"bytes", "path query"}, want: "bytes//a/b=1"},
	{name: "Apache's directive", text: lines(combined + " 1500"), opts: logFormat(`LogFormat "%h %l %u %t \"%r\" %>s %b \"%{Referer}i\" \"%{User-Agent}i\" %D" timed`), request: request{"%D", "time status Referer"},
		want: "%D/01/Jan/2025:00:00:00 +0000/200/-=1500 us"},
	{name: "Apache's tabs and times", text: lines("2025-01-01 00:00:00\t/a?b\t7%"), opts: logFormat(`"%{%Y-%m-%d %H:%M:%S}t\t%U%q\t%{ms}T%%"`), request: request{"duration", "time path"}, want: "duration/2025-01-01 00:00:00//a=7 ms"},
	{name: "another format", text: lines(combined + " 1500"), opts: logFormat(`%h %l %u %t "%r" %>s %b %D`), request: request{values: "D"}, want: "error: no line matches the Apache LogFormat…"},
	{name: "pattern", text: lines("a took 5ms", "noise", "b lasted 1s"), opts: pattern(`(?P<who>\w) (took (?P<t>\S+)|lasted (?P<t>\S+))`), request: request{"t", "who"}, want: "t/a=5 ms; t/b=1000 ms\nnote: lines skipped as not matching {Pattern}: 1"},
	{name: "pattern without names", text: lines(`{"a": 5}`), opts: pattern(`: (\d+)`), want: "1=5"},
}

const pod = "2025-01-01T00:00:00.1Z stdout "

var layerForms = []form{
	{name: "JSON in a pod's log", text: lines(pod+`F {"ms":1}`, pod+"F starting", pod+`P {"ms":`, pod+`F 2}`), request: request{"ms", "stream"}, want: "ms/stdout=1 2\nnote: lines skipped as not JSON: 1"},
	{name: "broken JSON in a pod's log", text: lines(pod+`F {"ms":1}`, pod+`F {"ms":2}`, pod+`F {"ms":}`), request: request{values: "ms"}, want: "error: line 3: in…"},
	{name: "a path through arrays in a payload", text: lines(pod+`F {"id":"x","a":[{"b":[{"ms":1},{"ms":2}]},{"b":[{"ms":3}]}]}`, pod+"F hi", pod+`P {"id":"y\"","a":[{"b":`, pod+`F [{"ms":4}]}]}`),
		request: request{"a.b.ms", "id stream"}, want: "a.b.ms/x/stdout=1 2 3; a.b.ms/y\"/stdout=4\nnote: lines skipped as not JSON: 1"},
	{name: "a value beside such an array", text: lines(pod + `F {"n":1,"a":[1,2]}`), request: request{values: "a n"}, want: `error: column "a" has many values in a row and column "n" has one…`},
	{name: "a broken line among such arrays", text: lines(pod+`F {"a":[1,2]}`, pod+`F {"a":[3,}`, pod+`F {"a":[4]}`), opts: Options{SkipInvalid: true}, request: request{values: "a"}, want: "a=1 2 4 invalid:1\nnote: malformed…"},
	{name: "arrays in Docker's parts", request: request{values: "log.a"}, want: "log.a=1 23 missing:1",
		text: lines(`{"log":"{\"a\":[1,2","stream":"stdout","time":"t"}`, `{"log":"3]}\n","stream":"stdout","time":"t"}`, `{"log":"hi\n","stream":"stdout","time":"t"}`)},
	{name: "JSON in quotes, or before words", text: lines(`Jan 10 00:00:00 lb a[7]: '{"ms":"1"}'`, `Jan 10 00:00:00 lb a[7]: got {"ms":2} from b`), request: request{values: "ms"}, want: "ms=1 2"},
	{name: "a key of words that ends another", text: lines("prompt eval time = 1 ms", "       eval time = 2 ms"), request: request{values: "eval_time"}, want: "eval time=2 ms\nnote: lines skipped…"},
	{name: "a word that also ends a key", text: lines("total time: 9", "time: 2"), request: request{values: "time"}, want: "time=9 2\nnote: column \"time\" is also read where it ends \"total time\"…"},
	{name: "stamps with commas below a banner", request: request{values: "in"}, want: "in=2000 ms\nnote: lines skipped…",
		text: lines("--- worker ---", "", "[tasks]") + strings.Repeat("[2025-01-01 00:00:00,170: INFO/Main] ready\n", 9) + "[2025-01-01 00:00:00,170: INFO/Main] done in 2s\n"},
	{name: "the steps of a build are no comments", text: lines("building it all now", "#1 DONE 0.5s", "# DONE 9s", "#2 DONE 1.5s"), opts: Options{Format: Pairs}, request: request{values: "DONE"}, want: "DONE=500 1500 ms\nnote: lines skipped…"},
	{name: "requests before other durations", text: lines("10:00:00 INFO cull every 300 seconds") + strings.Repeat("10:00:00 INFO 200 GET /a 1.5ms\n", 6) + lines("10:00:00 INFO 200 brew /a 9ms"),
		request: request{values: "duration"}, want: "duration=1.5 1.5 1.5 1.5 1.5 1.5 9 ms\nnote: column \"duration\" is the first duration in each line of a request…\nnote: lines skipped…"},
	{name: "a bare number after a word", text: lines("10:00:00 INFO got a of size 7 from b", "10:00:00 INFO resize 9", "10:00:00 INFO size 8, and more to come later"), request: request{values: "size"},
		want: "size=7 8\nnote: column \"size\" is the first number…\nnote: lines skipped…"},
	{name: "the same in a table of words", text: lines("epoch 1 loss 0.5 lr 3", "epoch 2 loss 0.25 lr 3"), request: request{values: "loss"}, want: "loss=0.5 0.25\nnote: column \"loss\" is the first number…"},
	{name: "such a word twice", text: lines("epoch 1 loss 0.5 val loss 0.9", "epoch 2 loss 0.25 val loss 0.8"), request: request{values: "loss"},
		want: "loss=0.5 0.25\nnote: column \"loss\" is the first number…"},
	{name: "a sentence that quotes JSON", text: lines(pod+`F {"ms":1}`, pod+`F an index on {"ms":2} was found more than once`), request: request{values: "ms"}, want: "ms=1\nnote: lines skipped…\nnote: skipped lines that may…"},
	{name: "a key of the lines that are no requests", text: lines(common, "loaded in 5s"), request: request{values: "in"},
		want: `error: there is no column "in"; the columns are "address", "time", "method", "path", "query", "status", "bytes", "referer", "agent", "user", "request", and the numbers up to 8; {Format: logfmt} reads…`},
	{name: "a word that names the number before it", text: lines("read 12 rows 3 columns", "read 14 rows 3 columns"), request: request{values: "rows"}, want: `error: there is no column "rows"…`},
	{name: "a message that starts like JSON", text: lines(pod+`F {"ms":1}`, pod+`F {"host": 192.0.2.1} was added`), request: request{values: "ms"}, want: "ms=1 missing:1"},
	{name: "PostgreSQL's csvlog", text: strings.Repeat(`2025-01-01 00:00:00 UTC,"ann",812,LOG,"duration: 1.5 ms  statement: UPDATE a SET duration = 9"`+"\n", 2), request: request{"duration", "2"}, want: "duration/ann=1.5 1.5 ms"},
	{name: "its jsonlog", text: lines(`{"user":"ann","message":"duration: 1.5 ms  bind <unnamed>: UPDATE a SET duration = 9"}`, `{"user":"ann","message":"duration: 2 ms  execute a: SELECT"}`),
		request: request{"duration", "step"}, want: "duration/bind=1.5 ms; duration/execute=2 ms"},
	{name: "TiDB's slow log", text: lines("# Time: 2025-01-01T00:00:00Z", "# Txn_start_ts: 4", "# User@Host: a[a] @ h []", "# Query_time: 2", "DO 1;"), request: request{"duration", "time"}, want: "duration/2025-01-01T00:00:00Z=2 s"},
	{name: "values in brackets", text: lines("a n[3] cost=[2s] took [4] s", "a n[5] cost=[7ms] took [6] ms"), request: request{values: "n cost took"}, want: "cost=2000 7 ms; n=3 5; took=4000 6 ms\nnote: column…\nnote: column…"},
	{name: "Chinese", text: lines("1 INFO 完成，耗时：2秒，好", "2 INFO 完成耗时5ms"), request: request{values: "耗时"}, want: "耗时=2000 5 ms\nnote: column…"},
	{name: "a pair named as a field is", text: lines("Completed 200 OK in 5ms", "router: service=9ms status=503"), request: request{"service", "status"}, want: "service/503=9 ms\nnote: lines skipped…"},
	{name: "a path before a colon", text: lines("10:00:00 INFO GET /a/1: 5 ms", "10:00:00 INFO GET /a/all: 7 ms"), request: request{values: "duration"}, want: "duration=5 7 ms"},
	{name: "a duration in a pair of another name", text: lines("10:00:00 INFO done in 5 ms", "10:00:00 INFO the wait: 7 ms"), request: request{values: "duration"},
		want: "duration=5 ms\nnote: lines skipped…\nnote: skipped lines that may have the value in another form: 1, such as \"wait: 7 ms\"…"},
	{name: "time before a bare number", text: strings.Repeat("2025-01-01 00:00:00 INFO step=1, time 0.5 (0.7)\n", 3), request: request{"time", "log_time"}, want: "time/2025-01-01 00:00:00=0.5 0.5 0.5\nnote: column…"},
	{name: "bytes after a word", text: lines("10:00:00 INFO n=1 sent 253 bytes", "10:00:00 INFO sent 2 kb"), request: request{values: "sent"}, want: "sent=253 2000 B\nnote: column…"},
	{name: "a line with another header", text: strings.Repeat("2025-01-01 00:00:00 INFO idle\n", 9) + lines("<db> a b c d WARN at 2025-01-02 00:00:00 took=5"), request: request{"took", "level time"},
		want: "took/WARN/2025-01-02 00:00:00=5\nnote: lines skipped…"},
	{name: "colours in syslog", text: lines("Jan 10 00:00:00 h a[1]: #033[32mtook#033[0m=1", "Jan 10 00:00:00 h a[1]: took=2"), request: request{values: "took"}, want: "took=1 2"},
	{name: "arrows", text: lines("path ==>  /a, took ==> 1.5", "path ==> /a, took => 2"), request: request{"took", "path"}, want: "took//a=1.5 2"},
	{name: "a key hides no request", text: lines("[I] 200 GET /a 1ms", "Request(method='PUT') 2ms"), request: request{"duration", "method"}, want: "duration/GET=1 ms; duration/PUT=2 ms"},
	{name: "a level in few lines", text: strings.Repeat("noise\n", 30) + lines("[info] Sent in 5ms", "x level: 7 in 1ms"), request: request{"in", "level"}, want: "in/7=1 ms; in/info=5 ms\nnote: lines skipped…"},
	{name: "a key in another form", text: lines("a took=1", "a took=2", "b Took: 3ms", "c mistook 4", "d took no time"), request: request{values: "took"},
		want: "took=1 2\nnote: lines skipped for having no \"took\": 3\nnote: skipped lines that may have the value in another form: 1, such as \"Took: 3ms\"…"},
	{name: "lines with pairs above a table", text: "bench 1.0\n" + strings.Repeat("[ 5s ] tps: 2\n", 3) + strings.Repeat("  5.8 |** 1\n", 30) + "totals follow\n[ 5s ] tps: 3\n", request: request{values: "tps"}, want: "tps=2 2 2 3\nnote: lines skipped…"},
	{name: "a dump of a cluster", text: lines("{", `  "kind": "NodeList",`, `  "note": "it took 9s"`, "}", "==== START logs for container a of pod b/c ====", "it took 5ms"), request: request{values: "took"},
		want: "took=5 ms\nnote: line 1: skipped the JSON of the cluster, up to its logs at line 5\nnote: lines skipped…"},
	{name: "Docker's names", text: lines(`{"log":"{\"ms\":1,","stream":"stdout","time":"t"}`, `{"log":"\"time\":2}\n","stream":"stdout","time":"t"}`, `{"log":"hi\n","stream":"stderr","time":"t"}`),
		request: request{"ms log.time", "time"}, want: "log.time/t=2 missing:1; ms/t=1 missing:1"},
	{name: "Docker's attrs", request: request{"ms", "attrs.tag"}, want: "ms/web=12",
		text: lines(`{"log":"{\"ms\":1","stream":"stdout","attrs":{"tag":"web"},"time":"t"}`, `{"log":"2}\n","stream":"stdout","attrs":{"tag":"web"},"time":"t"}`)},
	{name: "parts far apart", opts: Options{chunkSize: 4000}, request: request{values: "ms"}, want: "ms=3 12\nnote: lines skipped as not JSON: 300",
		text: lines(pod+`F {"ms":3}`, pod+`P {"ms":1`) + strings.Repeat("2025-01-01T00:00:00.1Z stderr F noise\n", 300) + lines(pod+`F 2}`)},
	{name: "words count from the start of the line", text: lines(pod + "F " + common + " 7"), request: request{values: "12"}, want: "12=7"},
	{name: "a format of one's own in an envelope", text: lines(pod+"P a 0", pod+"F .5"), opts: logFormat("$host $request_time"), request: request{"duration", "host stream"}, want: "duration/a/stdout=0.5 s"},
	{name: "a pattern for the payload", text: lines(pod + "F 5 ticks"), opts: pattern(`^(?P<n>\d) `), request: request{values: "n"}, want: "n=5"},
	{name: "a pattern that matches twice", text: lines("t=1 t=2"), opts: pattern(`t=(?P<t>\d)`), want: "t=1\nnote: {Pattern} matches more than once…"},
	{name: "a format by name", text: strings.Repeat("noise\n", 50) + common + "\n", opts: Options{Format: "access"}, request: request{values: "bytes"}, want: "bytes=5\nnote: lines skipped as not requests: 50"},
	{name: "a format by name that no line has", text: lines(common), opts: Options{Format: "istio"}, request: request{values: "duration"}, want: "error: has no rows as Istio log…"},
	{name: "two known formats", text: lines(common, common, common, `[GIN] 2025/01/01 - 00:00:00 | 200 | 1ms | ::1 | GET "/"`), request: request{values: "bytes"},
		want: "bytes=5 5 5\nnote: was read as access log, and also has lines of another format, which {Format: gin} reads\nnote: lines skipped…"},
	{name: "a skipped line that looks like a row", text: lines(common, `::1 "GET / HTTP/1.1" 200 9`), request: request{values: "bytes"},
		want: "bytes=5\nnote: lines skipped as not requests: 1\nnote: skipped lines that look like rows…"},
	{name: "odd statuses and methods", text: lines(`::1 - - [01/Jan/2025 00:00:00] "M-SEARCH * HTTP/1.1" 0 1`, `::1 - - [01/Jan/2025 00:00:00] "host" "GET / HTTP/1.1" - 2`),
		request: request{"bytes", "method status"}, want: "bytes/GET/-=2; bytes/M-SEARCH/0=1"},
	{name: "a list that ends in a colon", text: lines(common+" 0.1 1", common+" 0.2 :  2", common+` "0.3 : " 3`), request: request{values: "9 10"}, want: "9=0.1 0.2 0.3; 10=1 2 3"},
	{name: "the same in a format of one's own", text: lines("0.2 :  1.5 : "), opts: logFormat("$upstream_response_time $connection_time"), want: "upstream_response_time=0.2 s; connection_time=1.5"},
	{name: "both of Apache's statuses", text: lines("302 200 7"), opts: logFormat("%s %>s %D"), request: request{"%s %>s", "status"}, want: "%s/200=302; %>s/200=200"},
	{name: "Envoy's format string", text: lines(`[2025-01-01T00:00:00.000Z] "GET /a?b HTTP/2" 200 31 29`), request: request{"duration upstream_service_time", "method path status"},
		opts: logFormat(`[%START_TIME%] "%REQ(:METHOD)% %REQ(X-ENVOY-ORIGINAL-PATH?:PATH)% %PROTOCOL%" %RESPONSE_CODE% %DURATION% %RESP(X-ENVOY-UPSTREAM-SERVICE-TIME)%\n`),
		want: "duration/GET//a/200=31 ms; upstream_service_time/GET//a/200=29 ms"},
	{name: "a time in several parts", text: lines("2025-01-01 00:00:00.120 7 +0900"), opts: logFormat("%{%F %T}t.%{msec_frac}t %D %{%z}t"), request: request{"%D", "time"}, want: "%D/2025-01-01 00:00:00.120 +0900=7 us"},
	{name: "the commoner separator has the name", text: lines("a took: 1 ms", "a took: 2 ms where took = 9"), request: request{values: "took"}, want: "took=1 2 ms"},
	{name: "a key that ends a longer one", text: lines("Init Time: 9", "Time: 1\tTotal Time: 2"), request: request{values: "Time"}, want: "Time=1\nnote: lines skipped…"},
	{name: "a key that ends two longer ones", text: lines("read time: 1, write time: 2"), request: request{values: "time"}, want: "time=1\nnote: column \"time\" is whichever comes first…"},
	{name: "keys of Python and Ruby", text: lines("step {'loss': 0.5, 'n': 1}", `step {:a=>0.25, "b"=>2}`), request: request{values: "loss a b"}, want: "loss=0.5 missing:1; a=0.25 missing:1; b=2 missing:1"},
	{name: "durations after different words", text: lines("it took 1 ms", "retry in 2s now"), request: request{values: "duration"}, want: "duration=1 2000 ms\nnote: column \"duration\" is the first duration of each line…"},
	{name: "pairs in PostgreSQL's prefix", text: lines("user=ann,db=shop LOG:  duration: 1.5 ms  statement: SET db = 2"), request: request{"duration", "user db"}, want: "duration/ann/shop=1.5 ms"},
	{name: "MongoDB's other messages", text: lines("[conn1] query a.b reslen:5 7ms", "[LockPinger] cluster a.b pinged, sleeping for 30000ms"), request: request{values: "duration"}, want: "duration=7 ms\nnote: lines skipped as not timed operations: 1"},
	{name: "a later line with more words", text: lines("a took=1", "a took=2", "a b c took=3"), request: request{values: "took"}, want: "took=1 2 3"},
	{name: "commas in messages", text: lines("2025-01-01 00:00:00 INFO up, and well", "2025-01-01 00:00:01 INFO done, took=1", "2025-01-01 00:00:02 INFO a, b, c"), request: request{"took", "level"}, want: "took/INFO=1\nnote: lines skipped…"},
	{name: "pairs between bars", text: lines("at:a|ms:1", "at:b|ms:2"), request: request{values: "ms"}, want: "ms=1 2"},
	{name: "compose is no table", text: lines("web-1 | up and well", "db-1  | it took 5 ms"), request: request{"took", "service"}, want: "took/db-1=5 ms\nnote: lines skipped…"},
	{name: "compose after a long build", text: strings.Repeat("#1 building the image\n", 300) + lines("Attaching to web-1, db-1", "web-1 | up and well", "db-1  | it took 5 ms"),
		request: request{"took", "service"}, want: "took/db-1=5 ms\nnote: lines skipped…"},
	{name: "JSON after a service's messages", text: lines("2025-01-01T00:00:00Z\tinfo\tready", `{"ms":1}`, `{"ms":2}`), request: request{values: "ms"}, want: "ms=1 2\nnote: lines skipped as not JSON: 1"},
	{name: "broken JSON after a service's messages", text: lines("2025-01-01T00:00:00Z ready", `{"ms":1}`, `{"ms":2}`, `{"ms":}`), request: request{values: "ms"}, want: "error: line 4: in…"},
	{name: "a service's messages counted as invalid", text: lines("2025-01-01T00:00:00Z ready", `{"ms":1}`), opts: Options{SkipInvalid: true}, request: request{values: "ms"}, want: "ms=1 invalid:1\nnote: malformed…"},
	{name: "the prefix of Amazon RDS", text: lines("2025-01-01 00:00:00 UTC:192.0.2.1(4000):ann@shop:[812]:LOG:  duration: 1.5 ms  statement: SELECT 1"),
		request: request{"duration", "user database"}, want: "duration/ann/shop=1.5 ms"},
	{name: "a statement that quotes a duration", text: lines("LOG:  duration: 1.5 ms  statement: SELECT", "\t'LOG:  duration: 99.0 ms  statement: x'"),
		request: request{values: "duration"}, want: "duration=1.5 ms\nnote: lines skipped as not durations: 1\nnote: skipped lines that look like rows…"},
	{name: "the other paths and durations of ASP.NET", text: lines("Content root path: /app", "a call failed after 9ms", "Request finished HTTP/1.1 GET http://h/a - 200 - - 1.5ms"),
		request: request{"duration", "path"}, want: "duration//a=1.5 ms\nnote: lines skipped as not requests: 2"},
	{name: "the flags of CoreDNS make no table", text: lines("linux/amd64, go1, abc", `[INFO] [::1]:4000 - 7 "A IN a. udp 41 false 512" NOERROR qr,rd,ra 68 0.002s`),
		request: request{"duration", "name"}, want: "duration/a.=2 ms\nnote: lines skipped as not queries: 1"},
	{name: "commas in statements make no table", request: request{values: "duration"}, want: "duration=5 5 5 ms\nnote: lines skipped…",
		text: strings.Repeat(lines("  SELECT [m].[a], [m].[b], [m].[c], [m].[d], [m].[e]", "  FROM [m]", "info: Shop.Database[7]", "  Ran a command (5ms) [Kind='Text', Tries='1']"), 3)},
	{name: "a table is not compose", text: lines("host | ms", "web-1 | 5ms"), want: "ms=5 ms"},
	{name: "one benchmark in two packages", text: lines("pkg: a", "BenchmarkA 1 5 ns/op", "pkg: b", "BenchmarkA 1 7 ns/op"), request: request{"ns/op", "name"}, want: "ns/op/BenchmarkA=5 7 ns\nnote: several packages have a benchmark named BenchmarkA…"},
	{name: "the same, by package", text: lines("pkg: a", "BenchmarkA 1 5 ns/op", "pkg: b", "BenchmarkA 1 7 ns/op"), request: request{"ns/op", "pkg"}, want: "ns/op/a=5 ns; ns/op/b=7 ns"},
}

// Columns of many keys get cells only where lines have them.
func TestManyKeys(t *testing.T) {
	var text, want []string
	for i := range 100 {
		text, want = append(text, fmt.Sprintf("at=x k%d=%d", i, i)), append(want, fmt.Sprintf("k%d=%d missing:99", i, i))
	}
	if got := read(t, lines(text...), Options{}, request{}); got != strings.Join(want, "; ") {
		t.Errorf("got %.300s", got)
	}
}

var exportForms = []form{
	{name: "from the end", text: "a,b,c\n1,2,3\n", request: request{values: "-1 -3"}, want: "a=1; c=3"},
	{name: "too far from the end", text: "a,b\n1,2\n", request: request{values: "-3"}, want: "error: there is no column -3…"},
	{name: "from the end of uneven words", text: "GET a 12 ms\nGET b 13 ms\nGET c d 850 us\n", request: request{values: "-2"}, want: "-2=12 13 0.85 ms\nnote: rows that have not the usual 4 fields…"},
	{name: "a column that only long rows have", text: "a,b\n1,2\n3,4\n5,6,7\n", opts: layout(delimited.Options{Ragged: true}), request: request{values: "3"}, want: "3=7 missing:2\nnote: rows with more fields…"},
	{name: "rows of several kinds", text: "RUN\t1\nREQ\ta\t5\nUSER\t2\nREQ\tb\t6\n", request: request{values: "3"}, want: "error: has rows of several kinds (REQ, RUN, USER)…"},
	{name: "rows of several kinds and as many words", text: "RUN\t1\t2\nREQUEST\t\ta\t5\nUSER\tb\t2\nREQUEST\t\tb\t6\n", request: request{"4", "1"}, want: "4/REQUEST=5 6; 4/RUN=missing:1; 4/USER=missing:1"},
	{name: "rows of several kinds, told apart", text: "RUN\t1\nREQ\ta\t5\nUSER\t2\nREQ\tb\t6\n", request: request{"3", "1"}, want: "3/REQ=5 6; 3/RUN=missing:1; 3/USER=missing:1"},
	{name: "a second table", text: "a,b\n1,2\n3,4\n\nc,d\n5,6\n", opts: Options{SkipInvalid: true}, want: "a=1 3 5 invalid:1; b=2 4 6 invalid:1\nnote: line 5: looks like the header of another table…"},
	{name: "semicolons in an agent", text: "x \"a (b; c)\" 1\nx \"a (b; c)\" 2\nx \"a (b; c)\" 3 4\n", request: request{values: "3"}, want: "error: line 3: in…"},

	{name: "a row of units", text: "t,temp,rh\ns,degC,%\n1,20.5,30\n", want: "t=1; temp=20.5; rh=30\nnote: line 2: skipped as the units…"},
	{name: "units in brackets", text: "k,v\n,[furlong]\nx,1\ny,2\n", want: "v=1 2\nnote: line 2: skipped as the units…"},
	{name: "a row of no units", text: "k,v\n,-\nx,1\n", want: "v=1\nnote: line 2: skipped as the units…"},
	{name: "a data logger", text: "\"TOA5\",\"1\",\"x\"\n\"TS\",\"v\"\n\"TS\",\"odd\"\n\"\",\"Smp\"\n\"2025-01-01\",1\n", want: "v=1"},
	{name: "a bad first row is no row of units", text: "k,v\nx,<5%\ny,1\nz,2\n", want: `error: line 2, column "v"…`},
	{name: "units in the next field", text: "in 12 msecs\nin 850 micros\n", want: "2=12 0.85 ms"},
	{name: "one unit in the next field", text: "in 12 s\nin 15 s\n", want: "2=12 15"},
	{name: "one unit, and another asked for", text: "in 12 s\nin 15 s\n", opts: Options{Unit: value.Millisecond}, want: "2=12000 15000 ms"},
	{name: "a pair of units", text: "took=5 unit=s\ntook=7 unit=ms\n", request: request{values: "took"}, want: "took=5 7\nnote: column \"unit\" names several units…"},
	{name: "a key of units", text: `{"unit":"s","v":5}` + "\n" + `{"unit":"ms","v":7}`, want: "v=5 7\nnote: column \"unit\" names several units…"},
	{name: "a key of one unit", text: `{"unit":"s","v":5}` + "\n" + `{"unit":"s","v":7}`, want: "v=5 7"},
	{name: "a column of units", text: "v,unit\n1.5,KiB\n2,B\n", want: "v=1536 2 B"},
	{name: "a column that only looks like units", text: "v,period\n1,second\n2,ms\n", want: "v=1 2"},
	{name: "sizes of du", text: "4.0K\ta\n17G\tb c\n512\t./d\n", want: "1=4096 18253611008 512 B\nnote: column \"1\" was read as sizes…"},
	{name: "sizes with spaces", text: "size\n1.5 MiB\n20 kB\n", want: "size=1572864 20000 B"},
	{name: "sizes without a name", text: "2GiB\n1Ki\n", want: "1=2147483648 1024 B"},
	{name: "sizes beside numbers", text: "n,size\n1,2MiB\n", want: "n=1\nnote: left out column \"size\", which holds sizes…"},
	{name: "counts or sizes", text: "views\n5K\n2M\n", want: `error: line 2, column "views": "5K" is not a number, and may be a count or a size: give {Units: B}…`},
	{name: "told sizes", text: "views\n5K\n2000\n", opts: Options{Bytes: true}, want: "views=5120 2000 B\nnote: column…"},
	{name: "billions", text: "5K\n2M\n1.2B\n", want: `error: line 3, column "1": "1.2B" is not a number…`},
	{name: "sizes as names", text: "k,64KiB\nx,1\n", want: "64KiB=1"},
	{name: "negatives in brackets", text: "k,v\na,\"(1,200.50)\"\nb,$(3)\nc,$4\n", want: "v=-1200.5 -3 4 $"},
	{name: "mostly brackets", text: "k,v\na,(1)\nb,(2)\nc,4\n", want: "v=-1 -2 4"},
	{name: "brackets beside a minus", text: "k,v\na,-3\nb,(0.2)\nc,4\n", want: `error: line 3, column "v": "(0.2)" is not a number: brackets…`},
	{name: "brackets alone", text: "k,v\na,(1)\nb,(2)\n", request: request{values: "v"}, want: `error: line 2, column "v"…`},
	{name: "clocks with days", text: "took\n0 days 00:00:00.100000\n1 days 00:00:00\n", want: "took=100 86400000 ms"},
	{name: "Python's clocks", text: "1 day, 0:00:01\n0:00:02\n2 days, 0:00:00\n", want: "1=86401000 2000 172800000 ms"},
	{name: "a leading zero after a comma", text: "0,012\n1,500\n", want: "1=0.012 1.5"},
	{name: "a stand-in", text: "v\n-999\n20\n30\n", want: "v=-999 20 30\nnote: column \"v\" has -999 as its only negative number…"},
	{name: "a stand-in among labels", text: "v\n-1\n0\n1\n1\n", want: "v=-1 0 1 1"},
	{name: "totals in any column", text: "a,b,v\nx,y,1\n,Aggregated,1\n", want: "v=1 1\nnote: the row \"Aggregated\" at the end…"},
	{name: "totals first", text: "k,v\nTotal,3\nx,1\ny,2\n", want: "v=3 1 2\nnote: line 2: the row \"Total\" was read as data…"},
	{name: "a label that is no total", text: "k,f,v\nx,mean,1\nx,max,2\ny,mean,3\n", want: "v=1 2 3"},
	{name: "percentiles already", text: "Percentile,ms\n50,1\n90,2\n99,7\n", request: request{values: "ms"}, want: "ms=1 2 7\nnote: line 1: the rows are percentiles already…"},
	{name: "a percentile of each row", text: "Percentile,ms\n50,1\n10,2\n99,7\n", request: request{values: "ms"}, want: "ms=1 2 7"},
}

// A log is told by its start, and what comes later may differ.
func TestWhatALogShowsOnlyLate(t *testing.T) {
	long := func(first, row string, rows int, last string) string {
		return first + strings.Repeat(row+"\n", rows) + last
	}
	for _, f := range []form{
		{name: "a list", text: long("", combined+" -", 3000, combined+" 0.1, 0.2"), request: request{values: "11"}, want: "11=0.3 missing:3000"},
		{name: "a key", text: long("", combined, 3000, combined+" rt=1"), request: request{values: "rt"}, want: "rt=1 missing:3000"},
		{name: "a directive", text: long("#Fields: a b\n", strings.Repeat("x", 99)+" 1", 3000, "#Fields: c\n5"), request: request{values: "c"}, want: "c=5\nnote: lines skipped for having no \"c\": 3000"},
		{name: "a pair named as the durations in prose are", text: long("took 1 ms\n", strings.Repeat("x ", 50), 3000, "duration=9s"), opts: Options{Format: Pairs}, request: request{values: "duration"},
			want: "duration=9000 ms\nnote: lines skipped…"},
		{name: "a key with units", text: long("n=1\n", strings.Repeat("x ", 50), 9000, "took=9s\nall took 1h"), opts: Options{Format: Pairs}, request: request{values: "took"},
			want: "took=9000 ms\nnote: lines skipped…\nnote: skipped lines that may have…"},
		{name: "JSON", text: long("n=1\n", strings.Repeat("x ", 50), 3000, `got {"http":{"ms":"2s"}}`), opts: Options{Format: Pairs}, request: request{values: "http.ms"}, want: "http.ms=2000 ms\nnote: lines skipped…"},
		{name: "a word among JSON", text: long("", pod+`F {"n":1}`, 9000, pod+"F it took 2s"), request: request{values: "took"}, want: "took=2000 ms\nnote: lines skipped…"},
		{name: "the word before them instead", text: long("took 1 ms\n", strings.Repeat("x ", 50), 3000, "duration=9s"), opts: Options{Format: Pairs}, request: request{values: "took"},
			want: "took=1 ms\nnote: lines skipped…"},
		{name: "a match", text: long("", strings.Repeat("x", 99), 3000, "5"), opts: pattern(`^(?P<v>\d)`), request: request{values: "v"}, want: "v=5\nnote: lines skipped as not matching {Pattern}: 3000"},
		{name: "another unit after a key", text: long("", strings.Repeat("x", 99)+" took: 0 Seconds", 3000, "took: 500 Millis"), request: request{values: "took"}, want: "took=" + strings.Repeat("0 ", 3000) + "0.5 s"},
		{name: "a key twice", text: long("a took=1\n", strings.Repeat("x ", 50), 3000, "a took=2 b\rtook=3"), opts: Options{Format: Pairs}, request: request{values: "took"},
			want: "took=1 2\nnote: lines skipped…\nnote: column \"took\" comes more than once…"},
		{name: "colours", text: long("a took=1\n", strings.Repeat("x ", 50), 3000, "\x1b[2mtook\x1b[0m=\x1b[1m2\x1b[0m\na took=3"), opts: Options{Format: Pairs}, request: request{values: "took"}, want: "took=1 2 3\nnote: lines skipped…"},
		{name: "a unit", text: long("", strings.Repeat("x", 99)+" 0 ms", 3000, "y 2 s"), want: "2=" + strings.Repeat("0 ", 3000) + "2000 ms"},
	} {
		if got := read(t, f.text, f.opts, f.request); !matches(got, f.want) {
			t.Errorf("%s:\n got %.300s\nwant %.300s", f.name, got, f.want)
		}
	}
}

// All the sample decides between took= and took:, whatever file came before.
func TestFreeTextIsNotReadLikeAnEarlierFile(t *testing.T) {
	first := strings.Repeat("done took=1\n", 2*glanceLines)
	earlier, _ := openText(t, first, Options{})
	earlier.mayBeModel = true
	if _, err := earlier.Table(); err != nil {
		t.Fatal(err)
	}
	f, _ := openText(t, first+strings.Repeat("done, took: 2\n", 100), Options{})
	f.model = earlier.model
	tab, err := f.Table()
	if err != nil {
		t.Fatal(err)
	}
	got, err := scanAll(tab, request{values: "took"})
	if want := "took=" + strings.Repeat("2 ", 99) + "2"; got.String() != want {
		t.Errorf("got %.40s, %v", got, err)
	}
}

// A file is opened again for a look ahead, where a pipe is copied.
func TestALateKeyInAFile(t *testing.T) {
	name := filepath.Join(t.TempDir(), "late.log")
	if err := os.WriteFile(name, []byte(strings.Repeat("10:00:00 INFO it took 1 ms\n", 20000)+"10:00:00 INFO duration=9\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := Open(t.Context(), Input{Name: name}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	tab, err := f.Table()
	if err != nil {
		t.Fatal(err)
	}
	if got, err := scanAll(tab, request{values: "duration"}); got.String() != "duration=9" {
		t.Errorf("got %.40s, %v", got, err)
	}
}

// An array may fill many batches, in a line as in a cell.
func TestLongArraysInLinesAndCells(t *testing.T) {
	const elements = 40000
	object := `{"k":"\u0078","a":[` + strings.Repeat("7,", elements-1) + "7]}"
	want := "a/x=" + strings.TrimSpace(strings.Repeat("7 ", 2*elements))
	for _, text := range []string{lines(pod+"F "+object, pod+"F "+object), lines("id\tbody", "1\t"+object, "2\t"+object)} {
		if got := read(t, text, Options{}, request{"a", "k"}); got != want {
			t.Errorf("%.40s gives %d bytes: %.100s", text, len(got), got)
		}
	}
}

// Each worker must read its chunk under the heading that an earlier chunk gave.
func TestHeadingsHoldAcrossChunks(t *testing.T) {
	for _, f := range []struct{ banner, prefix string }{{"", "#Fields: "}, {sysstat, ""}} {
		text, want := f.banner, "v="
		for i := range 400 {
			swapped := i/7%2 == 1
			if i%7 == 0 {
				text += f.prefix + map[bool]string{false: "v other\n", true: "other v\n"}[swapped]
			}
			text += fmt.Sprintf(map[bool]string{false: "%d 0.5\n", true: "0.5 %d\n"}[swapped], i)
			want += fmt.Sprint(i, " ")
		}
		if got := read(t, text, Options{Threads: 4, chunkSize: 32}, request{values: "v"}); got != strings.TrimSpace(want) {
			t.Errorf("%q: got %.200s", f.prefix, got)
		}
	}
}

func TestTheTimeMayLieWithinCells(t *testing.T) {
	tab, err := openTable(t, lines("id,msg", "1,2025-03-14 10:00:00 INFO took=5"), Options{})
	if err != nil || tab.TimeColumn() != "msg.time" {
		t.Errorf("the time is %q, %v", tab.TimeColumn(), err)
	}
}

func TestTheTimeThatHasAZoneIsTheRows(t *testing.T) {
	const pod = "2025-03-14T10:00:00Z stdout F "
	for line, want := range map[string]string{
		pod + `{"time":"2025-03-14 12:00:00","ms":1}`:                                       "log_time",
		pod + `{"time":"2025-03-14T12:00:00+02:00","ms":1}`:                                 "time",
		`2025-03-14 10:00:00 INFO done ms=1 ts=1741946400`:                                  "time",
		strings.Repeat("n=1 t=2025-03-14T10:00:00Z\n", 3) + "n=1 time=2025-03-14T10:00:00Z": "t",
	} {
		tab, err := openTable(t, lines(line), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if tab.TimeName != want {
			t.Errorf("the time of %s is %q, want %q", line, tab.TimeName, want)
		}
	}
}
