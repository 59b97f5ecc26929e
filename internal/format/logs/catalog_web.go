package logs

import "github.com/softheap/softheap/internal/value"

// The start of a line in the combined format, and its fields.
const (
	combinedLine   = `192.0.2.1 - ann [14/Mar/2025:10:00:00 +0100] "GET /cart?id=7 HTTP/1.1" 200 512 "http://shop.example/" "curl/8.5.0"`
	commonFields   = `address=192.0.2.1; user=ann; time=14/Mar/2025:10:00:00 +0100; request=GET /cart?id=7 HTTP/1.1; ` + cartFields + `; status=200; bytes=512`
	combinedFields = commonFields + `; referer=http://shop.example/; agent=curl/8.5.0`
	cartFields     = `method=GET; path=/cart; query=id=7`
)

var webServers = []*Known{
	{
		Name: "access", Title: "access log", Link: "https://httpd.apache.org/docs/2.4/logs.html#accesslog",
		sign: "] ", parser: &accessLog, general: true,
		samples: []example{{combinedLine + " rt=0.125", combinedFields + "; rt=0.125"}},
	},
	{
		Name: "iis", Title: "IIS log", Link: "https://learn.microsoft.com/en-us/windows/win32/http/w3c-logging", Duration: "time-taken",
		sign: "#Software: Microsoft", parser: &w3c, units: map[string]value.TimeUnit{"time-taken": value.Millisecond},
		samples: []example{{
			"#Software: Microsoft Internet Information Services 10.0\n#Fields: date time cs-uri-stem sc-status time-taken\n2025-03-14 10:00:00 /cart 200 31",
			"date=2025-03-14; time=10:00:00; cs-uri-stem=/cart; sc-status=200; time-taken=31 ms",
		}},
	},
	{
		Name: "cloudfront", Title: "CloudFront log", Duration: "time-taken",
		Link: "https://docs.aws.amazon.com/AmazonCloudFront/latest/DeveloperGuide/standard-logs-reference.html",
		sign: "x-edge-", parser: &w3c,
		units: map[string]value.TimeUnit{"time-taken": value.Second, "time-to-first-byte": value.Second, "origin-fbl": value.Second, "origin-lbl": value.Second},
		samples: []example{{
			"#Version: 1.0\n#Fields: date time x-edge-location time-taken time-to-first-byte\n2025-03-14\t10:00:00\tFRA2\t0.031\t0.012",
			"date=2025-03-14; time=10:00:00; x-edge-location=FRA2; time-taken=0.031 s; time-to-first-byte=0.012 s",
		}},
	},
	{
		// Its makers disagree on the unit of time-taken.
		Name: "w3c", Title: "W3C extended log", Link: "https://www.w3.org/TR/WD-logfile.html", Duration: "time-taken",
		sign: "#Fields:", parser: &w3c,
		samples: []example{{"#Fields: c-ip cs-method time-taken\n192.0.2.1 GET 31", "c-ip=192.0.2.1; cs-method=GET; time-taken=31"}},
	},
	{
		Name: "ltsv", Title: "LTSV", Link: "http://ltsv.org/",
		sign: "\t", parser: &ltsv,
		samples: []example{{"time:[14/Mar/2025:10:00:00 +0100]\turi:/cart\treqtime:0.125", "time=14/Mar/2025:10:00:00 +0100; uri=/cart; reqtime=0.125"}},
	},
}

// The parts of Envoy's lines that Istio's have too.
const (
	envoyStart  = `[${time:time}] "${request:request}" ${status:number} ${response_flags} `
	envoyTimes  = `${bytes_received:number} ${bytes:number} ${duration:ms} ${upstream_service_time:ms} "${x_forwarded_for:text}" "${agent:text}" `
	envoyTarget = `"${request_id:text}" "${authority:text}" "${upstream_host:text}"`
	istioEnd    = ` ${upstream_cluster} ${upstream_local_address} ${downstream_local_address} ${address} ${requested_server_name}`

	envoyLine   = `[2025-03-14T10:00:00.120Z] "GET /cart?id=7 HTTP/1.1" 503 UF `
	envoyRest   = `17 512 31 29 "198.51.100.7" "curl/8.5.0" "0f1e" "shop.example" "192.0.2.9:8080"`
	envoyFields = `time=2025-03-14T10:00:00.120Z; request=GET /cart?id=7 HTTP/1.1; ` + cartFields + `; status=503; response_flags=UF; bytes_received=17;
		bytes=512; duration=31 ms; upstream_service_time=29 ms; x_forwarded_for=198.51.100.7; agent=curl/8.5.0; request_id=0f1e;
		authority=shop.example; upstream_host=192.0.2.9:8080`
	istioRest   = ` inbound|8080|| 192.0.2.6:4000 192.0.2.8:80 192.0.2.1:3000 shop.svc`
	istioFields = `; upstream_cluster=inbound|8080||; upstream_local_address=192.0.2.6:4000; downstream_local_address=192.0.2.8:80;
		address=192.0.2.1:3000; requested_server_name=shop.svc`

	haproxyLine   = `192.0.2.1:4000 [14/Mar/2025:10:00:00.120] front back/web1 `
	haproxyFields = `address=192.0.2.1; time=14/Mar/2025:10:00:00.120; frontend=front; backend=back; server=web1; bytes=512;
		actconn=11; feconn=12; beconn=13; srv_conn=14; retries=15; srv_queue=16; backend_queue=17; `
)

var proxies = []*Known{
	{
		Name: "ingress-nginx", Title: "ingress-nginx log", Duration: "request_time",
		Link: "https://kubernetes.github.io/ingress-nginx/user-guide/nginx-configuration/log-format/",
		sign: "0 [||1 [||2 [||3 [||4 [||5 [||6 [||7 [||8 [||9 [", // the end of request_time
		tails: []string{
			`${request_length:number} ${request_time:s} [${proxy_upstream_name:text}] [${proxy_alternative_upstream_name:text}] ` +
				`${upstream_addr} ${upstream_response_length:number} ${upstream_response_time:s} ${upstream_status:number} ${req_id} ${_:text}`,
			`${request_length:number} ${request_time:s} [${proxy_upstream_name:text}] ` +
				`${upstream_addr} ${upstream_response_length:number} ${upstream_response_time:s} ${upstream_status:number} ${req_id:text}`,
		},
		samples: []example{{
			combinedLine + ` 80 0.125 [default-shop-80] [canary] 192.0.2.8:80, 192.0.2.9:80 0, 498 0.100, 0.020 502, 201 0f1e`,
			combinedFields + `; request_length=80; request_time=0.125 s; proxy_upstream_name=default-shop-80; proxy_alternative_upstream_name=canary;
			upstream_addr=192.0.2.8:80, 192.0.2.9:80; upstream_response_length=0, 498; upstream_response_time=0.100, 0.020 s; upstream_status=502, 201; req_id=0f1e`,
		}, {
			combinedLine + ` 80 0.125 [default-shop-80] 192.0.2.8:80 498 0.120 201`,
			combinedFields + `; request_length=80; request_time=0.125 s; proxy_upstream_name=default-shop-80;
			upstream_addr=192.0.2.8:80; upstream_response_length=498; upstream_response_time=0.120 s; upstream_status=201`,
		}},
	},
	{
		Name: "traefik", Title: "Traefik log", Link: "https://doc.traefik.io/traefik/observability/access-logs/", Duration: "duration",
		sign: "ms\n||ms\r||ms ",
		tails: []string{
			`${request_count:number} "${router:text}" "${server:text}" ${duration:duration}`,
			`${request_count:number} "${router:text}" - ${duration:duration}`,
			`${request_count:number} - - ${duration:duration}`,
		},
		samples: []example{{
			combinedLine + ` 41 "shop@docker" "http://192.0.2.9:80" 31ms`,
			combinedFields + `; request_count=41; router=shop@docker; server=http://192.0.2.9:80; duration=31ms`,
		}},
	},
	{
		Name: "envoy", Title: "Envoy log", Duration: "duration",
		Link: "https://www.envoyproxy.io/docs/envoy/latest/configuration/observability/access_log/usage",
		sign: `Z] "`, templates: []string{envoyStart + envoyTimes + envoyTarget + ` ${_:text}`},
		aliases: "response_code=status bytes_sent=bytes start_time=time",
		samples: []example{{envoyLine + envoyRest, envoyFields}},
	},
	{
		Name: "istio", Title: "Istio log", Link: "https://istio.io/latest/docs/tasks/observability/logs/access-log/", Duration: "duration",
		sign: `Z] "`, aliases: "response_code=status bytes_sent=bytes start_time=time downstream_remote_address=address",
		templates: []string{
			envoyStart + `${response_code_details:text} ${connection_termination_details} "${upstream_transport_failure_reason:text}" ` +
				envoyTimes + envoyTarget + istioEnd + ` ${route_name} ${_:text}`,
			// Before version 1.8, with Mixer's status or without.
			envoyStart + `"${_:text}" "${upstream_transport_failure_reason:text}" ` + envoyTimes + envoyTarget + istioEnd + ` ${route_name:text}`,
			envoyStart + `"${_:text}" ` + envoyTimes + envoyTarget + istioEnd + ` ${route_name:text}`,
			envoyStart + envoyTimes + envoyTarget + ` ${upstream_cluster} ${upstream_local_address} ${downstream_local_address} ${address} ${requested_server_name:text}`,
		},
		samples: []example{{
			envoyLine + `upstream_reset denied "TLS error" ` + envoyRest + istioRest + " default",
			envoyFields + istioFields + `; response_code_details=upstream_reset; connection_termination_details=denied;
			upstream_transport_failure_reason=TLS error; route_name=default`,
		}, {
			envoyLine + `"-" "TLS error" ` + envoyRest + istioRest + " default",
			envoyFields + istioFields + `; upstream_transport_failure_reason=TLS error; route_name=default`,
		}},
	},
	{
		Name: "squid", Title: "Squid log", Link: "https://wiki.squid-cache.org/Features/LogFormat", Duration: "elapsed",
		sign: " TCP_||HIER_",
		templates: []string{
			`${time:number} ${elapsed:ms} ${address} ${result:name}/${status:number} ${bytes:number} ${method} ${url:target} ${user} ${hierarchy:name}/${peer} ${type:text}`,
		},
		samples: []example{{
			`1741946400.120     31 192.0.2.1 TCP_MISS/200 512 GET http://shop.example/cart?id=7 ann HIER_DIRECT/192.0.2.9 text/html`,
			`time=1741946400.120; elapsed=31 ms; address=192.0.2.1; result=TCP_MISS; status=200; bytes=512; url=http://shop.example/cart?id=7; ` + cartFields +
				`; user=ann; hierarchy=HIER_DIRECT; peer=192.0.2.9; type=text/html`,
		}},
	},
	{
		Name: "coredns", Title: "CoreDNS log", Link: "https://github.com/coredns/coredns/blob/master/plugin/log/README.md", Duration: "duration",
		sign: ". udp ||. tcp ", rowsAre: "queries",
		templates: []string{
			`${address} - ${id:number} "${type:name} ${class:name} ${name} ${proto:udp|tcp} ${size:number} ${do:true|false} ${bufsize:number}" ` +
				`${rcode} ${rflags} ${rsize:number} ${duration:duration}`,
		},
		samples: []example{{
			`[INFO] 192.0.2.1:4000 - 812 "AAAA IN shop.example. udp 41 false 1232" NOERROR qr,rd,ra 68 0.031s`,
			`address=192.0.2.1:4000; id=812; type=AAAA; class=IN; name=shop.example.; proto=udp; size=41; do=false; bufsize=1232;
			rcode=NOERROR; rflags=qr,rd,ra; rsize=68; duration=0.031s`,
		}},
	},
	{
		Name: "haproxy", Title: "HAProxy HTTP log", Link: "https://docs.haproxy.org/2.8/configuration.html#8.2.3", Duration: "Ta",
		sign: "] ", parser: &haproxyHTTP,
		samples: []example{{
			haproxyLine + `1/2/3/4/10 200 512 - - --NI 11/12/13/14/15 16/17 {shop.example} {gzip} "GET /cart?id=7 HTTP/1.1"`,
			haproxyFields + cartFields + `; TR=1 ms; Tw=2 ms; Tc=3 ms; Tr=4 ms; Ta=10 ms; status=200; termination_state=--NI;
			request_headers=shop.example; response_headers=gzip`,
		}},
	},
	{
		Name: "haproxy-tcp", Title: "HAProxy TCP log", Link: "https://docs.haproxy.org/2.8/configuration.html#8.2.2", Duration: "Tt",
		sign: "] ", parser: &haproxyTCP,
		samples: []example{{haproxyLine + `2/3/10 512 cD 11/12/13/14/15 16/17`, haproxyFields + `Tw=2 ms; Tc=3 ms; Tt=10 ms; termination_state=cD`}},
	},
}
