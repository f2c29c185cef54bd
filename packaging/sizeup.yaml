# Any option of `sizeup serve --help` may stand here, without its dashes.
data: /var/lib/sizeup

# As it is, only this machine can connect. Phones need HTTPS, by one of these:
# domain: sizeup.example.org
# lan: true
# lan-address: wlan0                 # with lan, if it picks the wrong network
# url: https://sizeup.example.org    # behind a proxy, with the next line
# trusted-proxy: [127.0.0.1]

# database: postgres://sizeup@localhost/sizeup
# photos: s3://BUCKET/PREFIX
# log-format: json
