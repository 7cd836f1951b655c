// Prints what aws-jwt-verify makes of each token, given the issuer's URL and the app.
import { JwtVerifier } from "aws-jwt-verify";

const [issuer, audience, ...tokens] = process.argv.slice(1);
const verifier = JwtVerifier.create({ issuer, audience });
for (const token of tokens) {
  const verdict = await verifier.verify(token).then(
    (claims) => claims.sub,
    (failure) => failure.constructor.name,
  );
  console.log(verdict);
}
