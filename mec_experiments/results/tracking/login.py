"""Let only those who have a token reach a web application, as Jupyter does."""

from secrets import compare_digest

from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

# The browser keeps what follows the # of an address, so the link that led here is then opened.
LOGIN = """<!doctype html><html lang="en"><meta charset="utf-8"><title>MLflow</title>
<form><label>The token that <code>mec-ui</code> or <code>make ui</code> printed:
<input name="token" type="password" autofocus></label> <button>Open</button></form></html>"""


def behind_token(app: ASGIApp, token: str, port: int) -> ASGIApp:
    """A browser shows the token once, as ?token=, and gets a cookie. MLflow's client sends it."""
    cookie = f"mec-ui-{port}"  # a browser has one set of cookies for all ports

    def is_token(text: str | None) -> bool:
        return compare_digest((text or "").encode(errors="replace"), token.encode())

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await app(scope, receive, send)
        request = HTTPConnection(scope)
        bearer = request.headers.get("authorization", "").removeprefix("Bearer ")
        response: Response
        if is_token(request.query_params.get("token")):
            response = RedirectResponse("/", 303)  # which takes the token out of the address bar
            response.set_cookie(cookie, token, httponly=True, samesite="lax")
        elif is_token(request.cookies.get(cookie)) or is_token(bearer):
            return await app(scope, receive, send)
        else:
            response = HTMLResponse(LOGIN, 401)
        return await response(scope, receive, send)

    return guarded
