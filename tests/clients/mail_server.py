"""An SMTP server on loopback: mail_server.py PORT FOLDER.

It wants STARTTLS, with the certificate in FOLDER, and then a password. Each message that it takes becomes
a line of JSON in FOLDER/RECIPIENT, as Python's own parser reads it.
"""

import email
import email.policy
import json
import signal
import ssl
import sys
from pathlib import Path

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

FOLDER = Path(sys.argv[2])


class Mailboxes:
    """It has no mailbox that starts with "nobody", and puts off the first message to any "busy" one."""

    def __init__(self):
        self.put_off = set()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody"):
            return "550 No such mailbox"
        if address.startswith("busy") and address not in self.put_off:
            self.put_off.add(address)
            return "451 Try later"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        read = {
            "recipients": envelope.rcpt_tos,
            "headers": [[name, str(value)] for name, value in message.items()],
            "subject": str(message["subject"]),
            "body": message.get_content().replace("\r\n", "\n"),
        }
        for recipient in envelope.rcpt_tos:
            with (FOLDER / recipient).open("a") as mailbox:
                mailbox.write(json.dumps(read) + "\n")
        return "250 OK"


def check_password(server, session, envelope, mechanism, given):
    is_right = (given.login, given.password) == (b"eoc@county", b"open sesame")
    return AuthResult(success=is_right, handled=False)


tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
tls.load_cert_chain(FOLDER / "certificate.pem", FOLDER / "key.pem")
Controller(
    Mailboxes(),
    hostname="127.0.0.1",
    port=int(sys.argv[1]),
    server_hostname="localhost",
    tls_context=tls,
    require_starttls=True,
    auth_required=True,
    authenticator=check_password,
).start()
(FOLDER / "ready").touch()
signal.pause()
