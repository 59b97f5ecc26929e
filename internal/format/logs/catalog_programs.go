package logs

import (
	"bytes"

	"github.com/softheap/softheap/internal/value"
)

var frameworks = []*Known{
	{
		Name: "rails", Title: "Rails log", Link: "https://guides.rubyonrails.org/debugging_rails_applications.html#the-logger", Duration: "duration",
		sign: "Completed ", parser: &railsLog, aliases: "time=started_at",
		samples: []example{{
			"Started GET \"/cart?id=7\" for 192.0.2.1 at 2025-03-14 10:00:00 +0100\nProcessing by CartsController#show as HTML\n" +
				"Completed 200 OK in 31ms (Views: 12.5ms | ActiveRecord: 0.8ms | Allocations: 4096)",
			cartFields + `; action=CartsController#show; status=200; duration=31 ms; address=192.0.2.1; started_at=2025-03-14 10:00:00 +0100;
			Views=12.5ms; ActiveRecord=0.8ms; Allocations=4096`,
		}, {
			"Processing CartsController#show (for 192.0.2.1 at 2008-08-14 21:16:25) [GET]\nCompleted in 31ms (View: 12, DB: 8) | 200 OK [http://shop.example/]",
			"action=CartsController#show; duration=31 ms; View=12; DB=8; status=200",
		}},
	},
	{
		Name: "rack", Title: "Rack log", Link: "https://github.com/rack/rack/blob/main/lib/rack/common_logger.rb", Duration: "duration",
		sign: `] "`, parser: rackLog(),
		samples: []example{{`192.0.2.1 - ann [14/Mar/2025:10:00:00 +0100] "GET /cart?id=7 HTTP/1.1" 200 512 0.0312`, commonFields + "; duration=0.0312 s"}},
	},
	{
		// Only the server of Channels gives a duration.
		Name: "django", Title: "Django log", Link: "https://docs.djangoproject.com/en/stable/ref/logging/#django-server", Duration: "duration",
		sign: `HTTP/1.1" ||HTTP GET ||HTTP POST `,
		templates: []string{
			`[${time:time}] "${request:request}" ${status:number} ${bytes:number}`,
			`HTTP ${method:method} ${target:target} ${status:number} [${duration:s}, ${address}]`,
		},
		samples: []example{{
			`[14/Mar/2025 10:00:00] "GET /cart?id=7 HTTP/1.1" 200 512`,
			`time=14/Mar/2025 10:00:00; request=GET /cart?id=7 HTTP/1.1; ` + cartFields + `; status=200; bytes=512`,
		}, {
			`HTTP GET /cart?id=7 200 [0.03, 192.0.2.1:4000]`,
			`target=/cart?id=7; ` + cartFields + `; status=200; duration=0.03 s; address=192.0.2.1:4000`,
		}},
	},
	{
		Name: "gin", Title: "Gin log", Link: "https://github.com/gin-gonic/gin/blob/master/logger.go", Duration: "duration",
		sign: "[GIN] ", words: barFields,
		templates: []string{
			ginStart + `${address:text}| ${method:method} "${target:target}"${_:text}`,
			ginStart + `${address:text}| ${method:method} ${target:target} ${_:text}`,
		},
		samples: []example{{
			`[GIN] 2025/03/14 - 10:00:00 | 200 |     31.25ms |       192.0.2.1 | GET      "/cart?id=7"`,
			`time=2025/03/14 - 10:00:00; status=200; duration=31.25ms; address=192.0.2.1; target=/cart?id=7; ` + cartFields,
		}},
	},
	{
		Name: "uwsgi", Title: "uWSGI log", Link: "https://uwsgi-docs.readthedocs.io/en/latest/LogFormat.html", Duration: "duration",
		sign: "=> generated ",
		templates: []string{
			`${_:text}[pid: ${pid:number}|app: ${_}|req: ${_}] ${address:text} (${user:text}) {${_:text}} [${time:time}] ${method:text} ${target:target} ` +
				`=> generated ${bytes:number} bytes in ${duration:duration} ${_:text}(HTTP/${version} ${status:number}) ${_:text}`,
		},
		samples: []example{{
			`[pid: 812|app: 0|req: 3/9] 192.0.2.1 (ann) {34 vars in 486 bytes} [Fri Mar 14 10:00:00 2025] GET /cart?id=7 => generated 512 bytes ` +
				`in 31 msecs via sendfile() (HTTP/1.1 200) 2 headers in 72 bytes (1 switches on core 0)`,
			`pid=812; address=192.0.2.1; user=ann; time=Fri Mar 14 10:00:00 2025; target=/cart?id=7; ` + cartFields + `; bytes=512; duration=31 msecs;
			version=1.1; status=200`,
		}},
	},
	{
		Name: "aspnet", Title: "ASP.NET Core log", Duration: "duration",
		Link: "https://github.com/dotnet/aspnetcore/blob/main/src/Hosting/Hosting/src/Internal/HostingRequestFinishedLog.cs",
		sign: "Request finished ",
		templates: []string{
			// Some versions give the type and length of the request too.
			aspnetRequest + `${_} ${_} ` + aspnetResponse,
			aspnetRequest + aspnetResponse,
			`${_:text}Request finished in ${duration:ms}ms ${status:number} ${type:text}`,
		},
		samples: []example{{
			"info: Microsoft.AspNetCore.Hosting.Diagnostics[2]\n      Request finished HTTP/1.1 GET http://shop.example/cart?id=7 - 200 512 text/html 31.25ms",
			`target=http://shop.example/cart?id=7; ` + cartFields + `; status=200; bytes=512; type=text/html; duration=31.25 ms`,
		}, {
			`Request finished HTTP/2 POST http://shop.example/cart application/json 17 - 201 512 text/html 31.25ms`,
			`method=POST; path=/cart; status=201; bytes=512; type=text/html; duration=31.25 ms`,
		}, {
			`Request finished in 31.25ms 200 text/html`,
			`status=200; type=text/html; duration=31.25 ms`,
		}},
	},
}

const (
	aspnetRequest  = `${_:text}Request finished HTTP/${_} ${method:method} ${target:target} `
	aspnetResponse = `- ${status:number} ${bytes} ${type:text} ${duration:ms}ms`
)

const ginStart = `[GIN] ${time:time} | ${status:number} | ${duration:duration} | `

var databases = []*Known{
	{
		Name: "postgresql", Title: "PostgreSQL log", Link: "https://www.postgresql.org/docs/current/runtime-config-logging.html", Duration: "duration",
		sign: "LOG:  duration: ||00000: duration: || ms  statement: || ms  execute ", rowsAre: "durations", indents: true,
		templates: joinEach([]string{
			`${_:text} ${user}@${database} LOG: `,
			`${user}@${database} LOG: `,
			`${_:text}:${user:name}@${database:name}:[${_:number}]:LOG: `, // Amazon RDS
			`${_:text}LOG: `,
			`${_:text}LOG: 00000: `,
			``, // the message alone, as in a cell of csvlog or jsonlog
		}, []string{
			`duration: ${duration:ms} ms ${step:name}:${statement:text}`,
			`duration: ${duration:ms} ms ${step:name} ${_:text}:${statement:text}`,
		}, `${_:text}LOG: duration: ${duration:ms} ms ${_:text}`, `duration: ${duration:ms} ms`),
		samples: []example{{
			`2025-03-14 10:00:00.120 CET [812] ann@shop LOG:  duration: 31.250 ms  statement: UPDATE calls SET duration = 9`,
			`time=2025-03-14 10:00:00.120 CET; pid=812; user=ann; database=shop; duration=31.250 ms; step=statement; statement=UPDATE calls SET duration = 9`,
		}, {
			`duration: 31.250 ms  execute S_1/C_2: SELECT $1`, `duration=31.250 ms; step=execute; statement=SELECT $1`,
		}},
	},
	{
		Name: "django-sql", Title: "Django's log of queries", Link: "https://docs.djangoproject.com/en/stable/ref/logging/#django-db-backends", Duration: "duration",
		sign: "; args=", rowsAre: "queries",
		accepts: func(_, duration []byte) bool { return len(duration)-bytes.IndexByte(duration, '.') == len(".000") },
		templates: joinEach([]string{``, `${_:text} `}, []string{
			`(${duration:seconds}) ${statement:text}; args=${_:text}`,
			`(${duration:seconds}) ${statement:text}`, // which goes on in further lines
		}),
		samples: []example{{`DEBUG (0.031) SELECT name FROM items WHERE id = 7; args=(7,); alias=default`, `duration=0.031 s; statement=SELECT name FROM items WHERE id = 7`}},
	},
	{
		Name: "mysql", Title: "MySQL slow query log", Link: "https://dev.mysql.com/doc/refman/8.4/en/slow-query-log.html", Duration: "Query_time",
		sign: "# Query_time: ", parser: &slowQueries,
		units: map[string]value.TimeUnit{"Query_time": value.Second, "Lock_time": value.Second},
		samples: []example{{
			"# Time: 2025-03-14T10:00:00.120000Z\n# User@Host: ann[ann] @  [192.0.2.1]  Id:     8\n" +
				"# Query_time: 3.210000  Lock_time: 0.000100 Rows_sent: 1  Rows_examined: 2889\nSET timestamp=1741946400;\nSELECT name\n  FROM items;",
			`time=2025-03-14T10:00:00.120000Z; user=ann; host=192.0.2.1; Id=8; Query_time=3.210000 s; Lock_time=0.000100 s; Rows_sent=1; Rows_examined=2889;
			statement=SELECT name FROM items;`,
		}, {
			"# Time: 250314 10:00:00\n# User@Host: ann[ann] @ localhost []\n# Thread_id: 8  Schema:   QC_hit: No\n" +
				"# Query_time: 3.210000  Lock_time: 0.000100\nuse shop;\nSET timestamp=1741946400;\nDO 1",
			`time=1741946400; user=ann; host=localhost; Thread_id=8; QC_hit=No; Query_time=3.210000 s; Lock_time=0.000100 s; statement=DO 1`,
		}},
	},
	{
		// From version 4.4 on its log is JSON.
		Name: "mongodb", Title: "MongoDB text log", Link: "https://www.mongodb.com/docs/v4.2/reference/log-messages/", Duration: "duration",
		sign: "locks(micros)||locks:{||reslen:", rowsAre: "timed operations", pairs: true,
		templates: []string{
			mongoHeader + mongoOperation,
			mongoHeader + `[${context}] transaction parameters:${_:text} ${duration:ms}ms`,
			mongoOperation,
		},
		samples: []example{{
			`2025-03-14T10:00:00.120+0100 I COMMAND  [conn7] query shop.carts query: { id: 7 } nreturned:3 reslen:512 31ms`,
			`time=2025-03-14T10:00:00.120+0100; severity=I; component=COMMAND; context=conn7; operation=query; namespace=shop.carts; nreturned=3; reslen=512; duration=31 ms`,
		}},
	},
}

const (
	mongoHeader    = `${severity:method} ${component:method} `
	mongoOperation = `[${context}] ${operation:command|query|getmore|insert|update|remove|killcursors} ${namespace} ${_:text} ${duration:ms}ms`
)

var tools = []*Known{
	{
		Name: "gobench", Title: "Go benchmarks", Link: "https://go.dev/design/14313-benchmark-format", Duration: "ns/op",
		sign: "Benchmark", parser: &goBenchmarks, units: map[string]value.TimeUnit{"ns/op": value.Nanosecond},
		samples: []example{{
			"pkg: example.com/m\nBenchmarkParse-2 \t 1000\t 31.25 ns/op\t 512 B/op",
			"pkg=example.com/m; name=BenchmarkParse-2; iterations=1000; ns/op=31.25 ns; B/op=512",
		}},
	},
	{
		Name: "zeek", Title: "Zeek log", Link: "https://docs.zeek.org/en/master/log-formats.html", Duration: "duration",
		sign: "#fields\t", parser: &zeek,
		samples: []example{{"#fields\tts\tproto\tduration\n#types\ttime\tenum\tinterval\n1741946400.120\ttcp\t0.031", "ts=1741946400.120; proto=tcp; duration=0.031 s"}},
	},
	{
		Name: "strace", Title: "strace -T", Link: "https://man7.org/linux/man-pages/man1/strace.1.html", Duration: "duration",
		sign: " <0.", rowsAre: "timed calls",
		templates: []string{
			`${call:name}(${arguments:text}) = ${result:text} <${duration:s}>`,
			`${pid:number} ${call:name}(${arguments:text}) = ${result:text} <${duration:s}>`,
			`${_:text}<... ${call:name} resumed>${arguments:text}) = ${result:text} <${duration:s}>`,
		},
		samples: []example{
			{`812 read(3, "a", 64)     = 1 <0.000031>`, `pid=812; call=read; arguments=3, "a", 64; result=1; duration=0.000031 s`},
			{`[pid 812] <... read resumed>"a", 64) = 1 <0.000031>`, `call=read; arguments="a", 64; result=1; duration=0.000031 s`},
		},
	},
	{
		Name: "jvm-gc", Title: "JVM garbage collection log", Link: "https://openjdk.org/jeps/271", Duration: "duration",
		sign: ") Pause ||: Pause ", resembles: "M) ", rowsAre: "ends of pauses",
		templates: []string{
			`GC(${id:number}) Pause ${pause:text} ${before:name}->${after:name}(${heap:name}) ${duration:ms}ms`,
			`${_:text}GC(${id:number}) Pause ${pause:text} ${before:name}->${after:name}(${heap:name}) ${duration:ms}ms`,
			`${_:text}GC(${id:number}) Pause ${pause:text} ${duration:ms}ms`,
			`${_:text}GC(${id:number}) ${generation:name}: Pause ${pause:text} ${duration:ms}ms`, // ZGC
		},
		samples: []example{{
			`[2025-03-14T10:00:00.120+0100][2.345s][info][gc] GC(42) Pause Young (Normal) (G1 Evacuation Pause) 24M->8M(64M) 31.250ms`,
			`time=2025-03-14T10:00:00.120+0100; id=42; pause=Young (Normal) (G1 Evacuation Pause); before=24M; after=8M; heap=64M; duration=31.250 ms`,
		}, {
			`[2.345s][info][gc,phases] GC(42) Y: Pause Mark Start (Major) 0.031ms`, `id=42; generation=Y; pause=Mark Start (Major); duration=0.031 ms`,
		}},
	},
	{
		// The phases within a pause have times too, so the whole is the one that ends the entry.
		Name: "jvm8-gc", Title: "JVM garbage collection log, up to Java 8", Duration: "duration",
		Link: "https://blogs.oracle.com/poonam/tags/gc",
		sign: " secs]", resembles: "[Full GC", rowsAre: "pauses", accepts: endsPause,
		templates: joinEach(
			[]string{`${_:text}[GC (${pause:text})`, `${_:text}[GC pause (${pause:text})`, `${_:text}[GC ${pause:remark|cleanup} `, `${_:text}[${pause:Full|} GC `, ``},
			[]string{`${_:text}, ${duration:seconds} secs] [Times: ${_:text}`, `${_:text}, ${duration:seconds} secs]`},
		),
		samples: []example{{
			`2.345: [GC (Allocation Failure) 2.345: [ParNew: 640K->64K(768K), 0.0120 secs] 640K->150K(2510K), 0.0310 secs] [Times: user=0.02 sys=0.01, real=0.03 secs]`,
			`pause=Allocation Failure; duration=0.0310 s`,
		}, {
			"2.345: [GC [ParNew2.346: [SoftReference, 0 refs, 0.0001 secs]\n[GC concurrent-mark-end, 0.5 secs]\n: 640K->64K(768K), 0.0120 secs] 640K->150K(2510K), 0.0310 secs]",
			`duration=0.0310 s`,
		}},
	},
	sysstat, top,
}

// endsPause reports whether a time closes the outermost bracket of a collection that stops
// the program. Other output may have cut the entry, so that its start is in an earlier line.
func endsPause(before, _ []byte) bool {
	open := bytes.Count(before, []byte("[")) - bytes.Count(before, []byte("]"))
	opensHere := bytes.Contains(before, []byte("[GC")) || bytes.Contains(before, []byte("[Full GC"))
	return open <= 0 || open == 1 && opensHere && !bytes.Contains(before, []byte("[GC concurrent-"))
}

var (
	sysstat = &Known{
		Name: "sysstat", Title: "sysstat report", Link: "https://sysstat.github.io/", parser: sysstatReport,
		samples: []example{{"Linux 6.1.0 (web1) \t03/14/25 \t_x86_64_\t(2 CPU)\n\nDevice  tps  %util\nsda  31.25  12.50", "Device=sda; tps=31.25; %util=12.50"}},
	}
	top = &Known{
		Name: "top", Title: "top report", Link: "https://gitlab.com/procps-ng/procps", parser: topReport,
		samples: []example{{"top - 10:00:00 up 1 min\nTasks: 2 total\n\n PID %CPU COMMAND\n 812 12.5 shop", "PID=812; %CPU=12.5; COMMAND=shop"}},
	}
)
