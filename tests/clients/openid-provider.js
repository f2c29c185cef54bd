// An OpenID provider on the loopback port that it is given. Whoever signs in types their own claims.
// The claim `forged` holds claims that replace the provider's in the token, as a wrong token's would.

import { generateKeyPairSync, sign } from "node:crypto";
import { text } from "node:stream/consumers";

import Provider from "oidc-provider";

const port = Number(process.argv[2]);
const newKey = () => generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey;
const [key, strangersKey] = [newKey(), newKey()];
const people = new Map();

const provider = new Provider(`http://127.0.0.1:${port}`, {
  jwks: { keys: [key.export({ format: "jwk" })] },
  cookies: { keys: ["test"] },
  features: { devInteractions: { enabled: false }, registration: { enabled: true } },
  pkce: { required: () => true },
  // Entra and Google put claims in the ID token. With `thin` it has none, much as Okta's.
  conformIdTokenClaims: false,
  claims: {
    email: ["email", "email_verified", "xms_edov"],
    profile: ["name", "preferred_username", "roles", "hd"],
    groups: ["groups"],
  },
  findAccount: (_, sub) => ({
    accountId: sub,
    claims: (use) => (use === "id_token" && people.get(sub).thin ? { sub } : people.get(sub)),
  }),
});

provider.use(async (context, next) => {
  if (!context.path.startsWith("/interaction/")) return next();
  if (context.method === "GET") {
    context.body = `<!doctype html><title>Provider</title><link rel="icon" href="data:,">
      <form method="post"><label>Claims <input name="claims"></label><button>Continue</button></form>`;
    return;
  }
  const { params } = await provider.interactionDetails(context.req, context.res);
  const person = JSON.parse(new URLSearchParams(await text(context.req)).get("claims"));
  people.set(person.sub, person);
  const grant = new provider.Grant({ accountId: person.sub, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  const result = { login: { accountId: person.sub }, consent: { grantId: await grant.save() } };
  context.status = 303;
  context.redirect(
    await provider.interactionResult(context.req, context.res, person.error ? person : result),
  );
});

provider.use(async (context, next) => {
  await next();
  if (!context.body?.id_token) return;
  const [header, payload] = context.body.id_token.split(".");
  const claims = JSON.parse(Buffer.from(payload, "base64url"));
  const { forged } = people.get(claims.sub);
  if (!forged) return;
  const signed = `${header}.${Buffer.from(JSON.stringify({ ...claims, ...forged })).toString("base64url")}`;
  const signature = sign("sha256", Buffer.from(signed), forged.stranger ? strangersKey : key);
  context.body.id_token = `${signed}.${signature.toString("base64url")}`;
});

provider.listen(port, "127.0.0.1");
