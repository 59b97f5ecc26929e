package logs

var cloudServices = []*Known{
	{
		Name: "alb", Title: "AWS Application Load Balancer log",
		Link: "https://docs.aws.amazon.com/elasticloadbalancing/latest/application/load-balancer-access-logs.html",
		sign: " app/||https 20||http 20", aliases: "backend:port=target:port backend_processing_time=target_processing_time backend_status_code=target_status_code",
		parser: balancer("", `type time elb client:port target:port request_processing_time target_processing_time response_processing_time
			elb_status_code target_status_code received_bytes sent_bytes request user_agent ssl_cipher ssl_protocol
			target_group_arn trace_id domain_name chosen_cert_arn matched_rule_priority request_creation_time actions_executed
			redirect_url error_reason target:port_list target_status_code_list classification classification_reason conn_trace_id`),
		samples: []example{{
			`h2 2025-03-14T10:00:00.120000Z app/shop/1 192.0.2.1:4000 192.0.2.9:80 0.001 0.031 0.002 502 200 17 512 ` +
				`"GET https://shop.example:443/cart?id=7 HTTP/2.0" "curl/8.5.0" AES128 TLSv1.3 arn:group "Root=1" "shop.example" "arn:cert" 3 ` +
				`2025-03-14T10:00:00.086000Z "forward" "https://b.example/" "LambdaTooLarge" "192.0.2.8:80" "201" "Ambiguous" "BadUri" TID_1`,
			`type=h2; time=2025-03-14T10:00:00.120000Z; elb=app/shop/1; client:port=192.0.2.1:4000; target:port=192.0.2.9:80;
			request_processing_time=0.001 s; target_processing_time=0.031 s; response_processing_time=0.002 s; elb_status_code=502; target_status_code=200;
			received_bytes=17; sent_bytes=512; request=GET https://shop.example:443/cart?id=7 HTTP/2.0; user_agent=curl/8.5.0; ssl_cipher=AES128;
			ssl_protocol=TLSv1.3; target_group_arn=arn:group; trace_id=Root=1; domain_name=shop.example; chosen_cert_arn=arn:cert; matched_rule_priority=3;
			request_creation_time=2025-03-14T10:00:00.086000Z; actions_executed=forward; redirect_url=https://b.example/; error_reason=LambdaTooLarge;
			target:port_list=192.0.2.8:80; target_status_code_list=201; classification=Ambiguous; classification_reason=BadUri; conn_trace_id=TID_1;
			address=192.0.2.1; ` + cartFields,
		}},
	},
	{
		Name: "elb", Title: "AWS Classic Load Balancer log",
		Link: "https://docs.aws.amazon.com/elasticloadbalancing/latest/classic/access-log-collection.html",
		sign: "Z ",
		parser: balancer("", `time elb client:port backend:port request_processing_time backend_processing_time response_processing_time
			elb_status_code backend_status_code received_bytes sent_bytes request user_agent ssl_cipher ssl_protocol`),
		samples: []example{{
			`2025-03-14T10:00:00.120000Z shop 192.0.2.1:4000 192.0.2.9:80 0.001 0.031 0.002 502 200 17 512 ` +
				`"GET https://shop.example:443/cart?id=7 HTTP/1.1" "curl/8.5.0" AES128 TLSv1.2`,
			`time=2025-03-14T10:00:00.120000Z; elb=shop; client:port=192.0.2.1:4000; backend:port=192.0.2.9:80; request_processing_time=0.001 s;
			backend_processing_time=0.031 s; response_processing_time=0.002 s; elb_status_code=502; backend_status_code=200; received_bytes=17; sent_bytes=512;
			request=GET https://shop.example:443/cart?id=7 HTTP/1.1; user_agent=curl/8.5.0; ssl_cipher=AES128; ssl_protocol=TLSv1.2; address=192.0.2.1; ` + cartFields,
		}},
	},
	{
		Name: "nlb", Title: "AWS Network Load Balancer log", Duration: "connection_time",
		Link: "https://docs.aws.amazon.com/elasticloadbalancing/latest/network/load-balancer-access-logs.html",
		sign: " net/", utc: true,
		parser: balancer("net/", `type version time elb listener client:port destination:port connection_time tls_handshake_time received_bytes sent_bytes
			incoming_tls_alert chosen_cert_arn chosen_cert_serial tls_cipher tls_protocol_version tls_named_group domain_name
			alpn_fe_protocol alpn_be_protocol alpn_client_preference_list tls_connection_creation_time`),
		samples: []example{{
			`tls 2.0 2025-03-14T10:00:00 net/shop/1 g3d4 192.0.2.1:4000 192.0.2.9:443 31 5 17 512 40 arn:cert 77 AES128 tlsv12 x25519 shop.example ` +
				`h2 http/1.1 h3 2025-03-14T09:59:59`,
			`type=tls; version=2.0; time=2025-03-14T10:00:00; elb=net/shop/1; listener=g3d4; client:port=192.0.2.1:4000; destination:port=192.0.2.9:443;
			connection_time=31 ms; tls_handshake_time=5 ms; received_bytes=17; sent_bytes=512; incoming_tls_alert=40; chosen_cert_arn=arn:cert;
			chosen_cert_serial=77; tls_cipher=AES128; tls_protocol_version=tlsv12; tls_named_group=x25519; domain_name=shop.example; alpn_fe_protocol=h2;
			alpn_be_protocol=http/1.1; alpn_client_preference_list=h3; tls_connection_creation_time=2025-03-14T09:59:59; address=192.0.2.1`,
		}},
	},
	{
		Name: "s3", Title: "Amazon S3 access log", Link: "https://docs.aws.amazon.com/AmazonS3/latest/userguide/LogFormat.html", Duration: "total_time",
		sign: "REST.||WEBSITE.",
		templates: []string{
			s3Start + `"${request:request}" ` + s3Middle + `"${referer:text}" "${agent:text}" ` + s3End,
			s3Start + `"${request:request}" ` + s3Middle + `${_:text}`,
			s3Start + `- ` + s3Middle + `${_:text}`, // the reading half of a copy, or a lifecycle's action
		},
		samples: []example{{
			`79a5 shop [14/Mar/2025:10:00:00 +0000] 192.0.2.1 arn:ann 3E57 REST.GET.OBJECT a.png "GET /cart?id=7 HTTP/1.1" 404 NoSuchKey 512 2048 31 29 ` +
				`"http://shop.example/" "curl/8.5.0" v7 s9lz= SigV4 AES128 AuthHeader s3.example TLSv1.3 - -`,
			`bucket_owner=79a5; bucket=shop; time=14/Mar/2025:10:00:00 +0000; address=192.0.2.1; requester=arn:ann; request_id=3E57; operation=REST.GET.OBJECT;
			key=a.png; request=GET /cart?id=7 HTTP/1.1; ` + cartFields + `; status=404; error_code=NoSuchKey; bytes=512; object_size=2048; total_time=31 ms;
			turn_around_time=29 ms; referer=http://shop.example/; agent=curl/8.5.0; version_id=v7; host_id=s9lz=; signature_version=SigV4; cipher_suite=AES128;
			authentication_type=AuthHeader; host_header=s3.example; tls_version=TLSv1.3`,
		}},
	},
	{
		Name: "lambda", Title: "AWS Lambda log", Link: "https://docs.aws.amazon.com/lambda/latest/dg/python-logging.html", Duration: "Duration",
		sign: "REPORT RequestId", rowsAre: "reports of invocations", pairs: true,
		templates: []string{
			`REPORT RequestId: ${RequestId} Duration: ${Duration:ms} ms Billed Duration: ${Billed Duration:ms} ms ${_:text}`,
			`REPORT RequestId: ${RequestId} Init Duration: ${_:ms} ms Duration: ${Duration:ms} ms Billed Duration: ${Billed Duration:ms} ms ${_:text}`,
		},
		samples: []example{{
			"START RequestId: 0f1e Version: 3\nREPORT RequestId: 0f1e\tDuration: 30.25 ms\tBilled Duration: 31 ms\tMemory Size: 512 MB\tMax Memory Used: 80 MB\tInit Duration: 140.5 ms\t",
			"RequestId=0f1e; Duration=30.25 ms; Billed Duration=31 ms; Memory Size=512 MB; Max Memory Used=80 MB; Init Duration=140.5 ms",
		}},
	},
}

const (
	s3Start  = `${bucket_owner} ${bucket} [${time:time}] ${address} ${requester} ${request_id} ${operation} ${key} `
	s3Middle = `${status:number} ${error_code} ${bytes:number} ${object_size:number} ${total_time:ms} ${turn_around_time:ms} `
	s3End    = `${version_id:text} ${host_id:text} ${signature_version:text} ${cipher_suite:text} ${authentication_type:text} ` +
		`${host_header:text} ${tls_version:text} ${_:text}`
)
