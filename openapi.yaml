# Do not edit: `python -m scripts.openapi` makes this from the handlers' types.
openapi: 3.1.0
info:
  title: saltgate
  version: 0.2.0
  description: 'Routes tagged `accounts` answer {rc, data, errorInfo}, and rc 0 means success. They ignore unknown fields, and take null for absent. Each app''s scheme
    decides the fields of its credentials and password proofs. docs/api.md has the rules. Routes tagged `manage` answer in the same way, but refuse unknown fields.
    Routes tagged `openid` speak the standards'' own formats: see docs/openid-connect.md.'
  license: {name: MIT, identifier: MIT}
servers: [{url: 'http://127.0.0.1:8080', description: saltgate serve}]
paths:
  /register:
    post:
      tags: [accounts]
      operationId: register
      summary: Make an account. It does not log in.
      security: [{}, {DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
              - {$ref: '#/components/schemas/Registration'}
              - {anyOf: [{$ref: '#/components/schemas/SignedTimeCredential'}, {$ref: '#/components/schemas/HmacTimePassword'}]}
          application/x-www-form-urlencoded:
            schema:
              allOf:
              - {$ref: '#/components/schemas/Registration'}
              - {anyOf: [{$ref: '#/components/schemas/SignedTimeCredential'}, {$ref: '#/components/schemas/HmacTimePassword'}]}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Registered'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001, 50003'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 10001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
    get:
      tags: [accounts]
      operationId: registerByQuery
      summary: Make an account. It does not log in.
      description: For hmac-time apps only. Proxies log URLs, so prefer POST.
      security: [{}, {DeviceProof: []}]
      parameters:
      - {name: account, in: query, required: true, schema: {type: string}}
      - {name: bundleId, in: query, required: false, schema: {type: string}}
      - {name: code, in: query, required: false, schema: {type: string}}
      - {name: language, in: query, required: false, schema: {type: string}}
      - {name: acceptTerms, in: query, required: false, schema: {type: string}}
      - {name: password, in: query, required: true, schema: {type: string}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Registered'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001, 50003'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 10001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /getSalt:
    post:
      tags: [accounts]
      operationId: getSalt
      summary: What a device needs to turn the password into a proof.
      security: [{}, {DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/SaltRequest'}}
          application/x-www-form-urlencoded: {schema: {$ref: '#/components/schemas/SaltRequest'}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/SaltReply'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001, 50003'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40002}
        '404': {$ref: '#/components/responses/Status404', description: rc 40001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
    get:
      tags: [accounts]
      operationId: getSaltByQuery
      summary: What a device needs to turn the password into a proof.
      description: For hmac-time apps only. Proxies log URLs, so prefer POST.
      security: [{}, {DeviceProof: []}]
      parameters:
      - {name: account, in: query, required: true, schema: {type: string}}
      - {name: bundleId, in: query, required: false, schema: {type: string}}
      - {name: ticket, in: query, required: false, schema: {type: string}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/SaltReply'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001, 50003'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40002}
        '404': {$ref: '#/components/responses/Status404', description: rc 40001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /login:
    post:
      tags: [accounts]
      operationId: login
      summary: Trade a password proof, a passkey, a sent code or a provider's answer for tokens.
      security: [{}, {DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
              - {$ref: '#/components/schemas/Login'}
              - anyOf:
                - {$ref: '#/components/schemas/SignedTimeProof'}
                - {$ref: '#/components/schemas/PasskeyProof'}
                - {$ref: '#/components/schemas/ConfirmationProof'}
                - {$ref: '#/components/schemas/HmacTimeProof'}
          application/x-www-form-urlencoded:
            schema:
              allOf:
              - {$ref: '#/components/schemas/Login'}
              - anyOf:
                - {$ref: '#/components/schemas/SignedTimeProof'}
                - {$ref: '#/components/schemas/PasskeyProof'}
                - {$ref: '#/components/schemas/ConfirmationProof'}
                - {$ref: '#/components/schemas/HmacTimeProof'}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Tokens'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001, 50003'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30001, 30002, 30003, 30005'}
        '403': {$ref: '#/components/responses/Status403', description: 'rc 40002, 40007, 40009'}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: 'rc 20001, 40001'}
    get:
      tags: [accounts]
      operationId: loginByQuery
      summary: Trade a password proof, a passkey, a sent code or a provider's answer for tokens.
      description: For hmac-time apps only. Proxies log URLs, so prefer POST.
      security: [{}, {DeviceProof: []}]
      parameters:
      - {name: deviceName, in: query, required: false, schema: {type: string}}
      - {name: language, in: query, required: false, schema: {type: string}}
      - {name: account, in: query, required: false, schema: {type: string}}
      - {name: bundleId, in: query, required: false, schema: {type: string}}
      - {name: ticket, in: query, required: false, schema: {type: string}}
      - {name: code, in: query, required: false, schema: {type: string}}
      - {name: attempt, in: query, required: false, schema: {type: string}}
      - {name: totp, in: query, required: false, schema: {type: string}}
      - {name: recoveryCode, in: query, required: false, schema: {type: string}}
      - {name: userId, in: query, required: false, schema: {type: string}}
      - {name: acceptTerms, in: query, required: false, schema: {type: string}}
      - {name: password, in: query, required: true, schema: {type: string}}
      - {name: nonce, in: query, required: false, schema: {type: string}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Tokens'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001, 50003'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30001, 30002, 30003, 30005'}
        '403': {$ref: '#/components/responses/Status403', description: 'rc 40002, 40007, 40009'}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: 'rc 20001, 40001'}
  /startProvider:
    post:
      tags: [accounts]
      operationId: startProvider
      summary: Start a login at a provider, in a browser or on a phone.
      security: [{}, {DeviceProof: []}, {Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/StartRequest'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Started'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /callback/{provider}:
    get:
      tags: [openid]
      operationId: callback
      summary: Take a provider's answer, and redirect to `returnTo` with `#result=` or `#error=`.
      parameters:
      - {name: provider, in: path, required: true, schema: {type: string}}
      - {name: state, in: query, schema: {type: string}}
      - {name: code, in: query, schema: {type: string}}
      - {name: error, in: query, schema: {type: string}}
      - {name: iss, in: query, schema: {type: string}}
      - {name: user, in: query, schema: {type: string}}
      responses:
        '200': {description: The hosted page., content: {text/html: {schema: {type: string}}}}
        '303': {description: 'Back to the client, with an `error` or a `result`.'}
        '400':
          description: An error page, for a request that cannot be sent back to the client.
          content: {text/html: {schema: {type: string}}}
        '413': {description: 'An error page: the request is over 16 KiB.', content: {text/html: {schema: {type: string}}}}
        '500': {description: 'An error page: a bug of ours.', content: {text/html: {schema: {type: string}}}}
        '503': {description: 'An error page: an outage.', content: {text/html: {schema: {type: string}}}}
    post:
      tags: [openid]
      operationId: callbackByPost
      summary: Take a provider's answer, and redirect to `returnTo` with `#result=` or `#error=`.
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                state: {type: string}
                code: {type: string}
                error: {type: string}
                iss: {type: string}
                user: {type: string}
      responses:
        '200': {description: The hosted page., content: {text/html: {schema: {type: string}}}}
        '303': {description: 'Back to the client, with an `error` or a `result`.'}
        '400':
          description: An error page, for a request that cannot be sent back to the client.
          content: {text/html: {schema: {type: string}}}
        '413': {description: 'An error page: the request is over 16 KiB.', content: {text/html: {schema: {type: string}}}}
        '500': {description: 'An error page: a bug of ours.', content: {text/html: {schema: {type: string}}}}
        '503': {description: 'An error page: an outage.', content: {text/html: {schema: {type: string}}}}
      parameters: [{name: provider, in: path, required: true, schema: {type: string}}]
  /me:
    get:
      tags: [accounts]
      operationId: me
      summary: The token's account.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Profile'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /profile:
    get:
      tags: [accounts]
      operationId: profileByQuery
      summary: The account's profile.
      description: For hmac-time apps only. Proxies log URLs, so prefer POST.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/OwnProfile'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
    post:
      tags: [accounts]
      operationId: setProfile
      summary: Merge fields into the profile.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/ProfileChange'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/OwnProfile'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /acceptTerms:
    post:
      tags: [accounts]
      operationId: acceptTerms
      summary: Record that the user accepts the app's present terms.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Acceptance'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {type: object, properties: {}}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /myData:
    get:
      tags: [accounts]
      operationId: myData
      summary: All that the service holds on the caller, but no secret.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/MyData'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /logout:
    post:
      tags: [accounts]
      operationId: logout
      summary: End the caller's session, another one, or all.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Logout'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {type: object, properties: {}}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /refresh:
    post:
      tags: [accounts]
      operationId: refresh
      summary: Trade a refresh token for a new pair.
      security: [{}, {DeviceProof: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Refresh'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Tokens'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /sessions:
    get:
      tags: [accounts]
      operationId: sessions
      summary: The newest 100 live sessions, newest first. The caller's own is always among them.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/SessionList'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /changePassword:
    post:
      tags: [accounts]
      operationId: changePassword
      summary: Replace the password, and end every other session.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
              - {$ref: '#/components/schemas/PasswordChange'}
              - anyOf:
                - {$ref: '#/components/schemas/SignedTimeProof'}
                - {$ref: '#/components/schemas/PasskeyProof'}
                - {$ref: '#/components/schemas/ConfirmationProof'}
                - {$ref: '#/components/schemas/HmacTimeProof'}
                - {type: object, required: [dryRun], properties: {dryRun: {const: true}}}
              - anyOf:
                - {$ref: '#/components/schemas/SignedTimeCredential'}
                - {$ref: '#/components/schemas/HmacTimeNewPassword'}
                - {type: object, required: [dryRun], properties: {dryRun: {const: true}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties:
                  rc: {const: 0}
                  data: {anyOf: [{$ref: '#/components/schemas/PasswordSet'}, {$ref: '#/components/schemas/Changed'}]}
                  errorInfo: {type: string}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30001, 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: 'rc 10001, 40006'}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /deleteAccount:
    post:
      tags: [accounts]
      operationId: deleteAccount
      summary: Delete the account, and free its name.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              anyOf:
              - {$ref: '#/components/schemas/SignedTimeProof'}
              - {$ref: '#/components/schemas/PasskeyProof'}
              - {$ref: '#/components/schemas/ConfirmationProof'}
              - {$ref: '#/components/schemas/HmacTimeProof'}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {type: object, properties: {}}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30001, 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /sendCode:
    post:
      tags: [accounts]
      operationId: sendCode
      summary: Send a code, or a forgotten name. The purposes contact and confirm need a token.
      security: [{}, {DeviceProof: []}, {Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/CodeRequest'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {type: object, properties: {}}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001, 50003'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: 'rc 20001, 20002'}
  /setContact:
    post:
      tags: [accounts]
      operationId: setContact
      summary: Confirm the contact that a code was sent to.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
              - {$ref: '#/components/schemas/ContactConfirmation'}
              - anyOf:
                - {$ref: '#/components/schemas/SignedTimeProof'}
                - {$ref: '#/components/schemas/PasskeyProof'}
                - {$ref: '#/components/schemas/ConfirmationProof'}
                - {$ref: '#/components/schemas/HmacTimeProof'}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/ContactSet'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30001, 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 10001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /verifyCode:
    post:
      tags: [accounts]
      operationId: verifyCode
      summary: Trade a sent code, a recovery code or an authenticator app's code for a ticket.
      security: [{}, {DeviceProof: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Verification'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Verified'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001, 50003'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005'}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /resetPassword:
    post:
      tags: [accounts]
      operationId: resetPassword
      summary: Set a forgotten password, and shut out every session and every other device.
      security: [{}, {DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
              - {$ref: '#/components/schemas/Reset'}
              - anyOf:
                - {$ref: '#/components/schemas/SignedTimeCredential'}
                - {$ref: '#/components/schemas/HmacTimeNewPassword'}
                - {type: object, required: [dryRun], properties: {dryRun: {const: true}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties:
                  rc: {const: 0}
                  data: {anyOf: [{$ref: '#/components/schemas/PasswordSet'}, {$ref: '#/components/schemas/Changed'}]}
                  errorInfo: {type: string}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001, 50003'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005'}
        '403': {$ref: '#/components/responses/Status403', description: 'rc 40002, 40007'}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /setDeviceLock:
    post:
      tags: [accounts]
      operationId: setDeviceLock
      summary: Turn device lock on, with new recovery codes, or off.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
              - {$ref: '#/components/schemas/LockChange'}
              - anyOf:
                - {$ref: '#/components/schemas/SignedTimeProof'}
                - {$ref: '#/components/schemas/PasskeyProof'}
                - {$ref: '#/components/schemas/ConfirmationProof'}
                - {$ref: '#/components/schemas/HmacTimeProof'}
                - {type: object, required: [dryRun], properties: {dryRun: {const: true}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Changed'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30001, 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /devices:
    get:
      tags: [accounts]
      operationId: devices
      summary: The known devices, the latest login first.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/DeviceList'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /removeDevice:
    post:
      tags: [accounts]
      operationId: removeDevice
      summary: Forget a device, with its sessions and what it could come back by.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
              - {$ref: '#/components/schemas/DeviceRemoval'}
              - anyOf:
                - {$ref: '#/components/schemas/SignedTimeProof'}
                - {$ref: '#/components/schemas/PasskeyProof'}
                - {$ref: '#/components/schemas/ConfirmationProof'}
                - {$ref: '#/components/schemas/HmacTimeProof'}
                - {type: object, required: [dryRun], properties: {dryRun: {const: true}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Changed'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30001, 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /app:
    get:
      tags: [accounts]
      operationId: app
      summary: What a login page needs to know about an app.
      security: [{}, {DeviceProof: []}]
      parameters: [{name: bundleId, in: query, required: false, schema: {type: string}}]
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/AppInfo'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 50001, 50003'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005'}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /:
    get:
      tags: [page]
      operationId: page
      summary: The account page.
      parameters: [{name: bundleId, in: query, schema: {type: string}}]
      responses: {default: {description: 'A file for the browser, or a page that says why not.'}}
  /console:
    get:
      tags: [page]
      operationId: console
      summary: The console, for staff.
      responses: {default: {description: 'A file for the browser, or a page that says why not.'}}
  /page/{file}:
    get:
      tags: [page]
      operationId: pageFile
      summary: A script, style or image of the page.
      parameters: [{name: file, in: path, required: true, schema: {type: string}}]
      responses: {default: {description: 'A file for the browser, or a page that says why not.'}}
  /startTotp:
    post:
      tags: [accounts]
      operationId: startTotp
      summary: Make a secret for an authenticator app. Nothing changes until /setTotp.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/TotpStarted'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /setTotp:
    post:
      tags: [accounts]
      operationId: setTotp
      summary: Confirm the authenticator app with its code. This turns device lock on.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
              - {$ref: '#/components/schemas/TotpConfirmation'}
              - anyOf:
                - {$ref: '#/components/schemas/SignedTimeProof'}
                - {$ref: '#/components/schemas/PasskeyProof'}
                - {$ref: '#/components/schemas/ConfirmationProof'}
                - {$ref: '#/components/schemas/HmacTimeProof'}
                - {type: object, required: [dryRun], properties: {dryRun: {const: true}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties:
                  rc: {const: 0}
                  data: {anyOf: [{$ref: '#/components/schemas/TotpSet'}, {$ref: '#/components/schemas/Changed'}]}
                  errorInfo: {type: string}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30001, 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /passkeyOptions:
    post:
      tags: [accounts]
      operationId: passkeyOptions
      summary: A challenge for a passkey. The purposes register and confirm need a token.
      security: [{}, {DeviceProof: []}, {Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/OptionsRequest'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Options'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 50001, 50003'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /addPasskey:
    post:
      tags: [accounts]
      operationId: addPasskey
      summary: Keep the passkey that the options for the purpose register made.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
              - {$ref: '#/components/schemas/NewPasskey'}
              - anyOf:
                - {$ref: '#/components/schemas/SignedTimeProof'}
                - {$ref: '#/components/schemas/PasskeyProof'}
                - {$ref: '#/components/schemas/ConfirmationProof'}
                - {$ref: '#/components/schemas/HmacTimeProof'}
                - {type: object, required: [dryRun], properties: {dryRun: {const: true}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties:
                  rc: {const: 0}
                  data: {anyOf: [{$ref: '#/components/schemas/PasskeyAdded'}, {$ref: '#/components/schemas/Changed'}]}
                  errorInfo: {type: string}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30001, 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /factors:
    get:
      tags: [accounts]
      operationId: factors
      summary: The account's authenticator app and passkeys.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/FactorList'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /removeFactor:
    post:
      tags: [accounts]
      operationId: removeFactor
      summary: Remove one factor, and end the other sessions that it made. Device lock stays as it is.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
              - {$ref: '#/components/schemas/FactorRemoval'}
              - anyOf:
                - {$ref: '#/components/schemas/SignedTimeProof'}
                - {$ref: '#/components/schemas/PasskeyProof'}
                - {$ref: '#/components/schemas/ConfirmationProof'}
                - {$ref: '#/components/schemas/HmacTimeProof'}
                - {type: object, required: [dryRun], properties: {dryRun: {const: true}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Changed'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30001, 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /links:
    get:
      tags: [accounts]
      operationId: links
      summary: The account's links to providers.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/LinkList'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /addLink:
    post:
      tags: [accounts]
      operationId: addLink
      summary: Let a provider open the account. Start it with the purpose link.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
              - {$ref: '#/components/schemas/NewLink'}
              - anyOf:
                - {$ref: '#/components/schemas/SignedTimeProof'}
                - {$ref: '#/components/schemas/PasskeyProof'}
                - {$ref: '#/components/schemas/ConfirmationProof'}
                - {$ref: '#/components/schemas/HmacTimeProof'}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/KnownLink'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30001, 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: 'rc 10001, 40006'}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /removeLink:
    post:
      tags: [accounts]
      operationId: removeLink
      summary: Remove a link, and end the other sessions that it made.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
              - {$ref: '#/components/schemas/LinkRemoval'}
              - anyOf:
                - {$ref: '#/components/schemas/SignedTimeProof'}
                - {$ref: '#/components/schemas/PasskeyProof'}
                - {$ref: '#/components/schemas/ConfirmationProof'}
                - {$ref: '#/components/schemas/HmacTimeProof'}
                - {type: object, required: [dryRun], properties: {dryRun: {const: true}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Changed'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30001, 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /confirm:
    post:
      tags: [accounts]
      operationId: confirm
      summary: 'For an account with no password: trade a sent code or a provider for a confirmation.'
      description: Every route that takes a proof takes it in its place, once, from this session, for 5 minutes.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/ConfirmationRequest'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Confirmed'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /migrate:
    post:
      tags: [accounts]
      operationId: migrate
      summary: Check an imported account's old password, and store a credential in place of its hash.
      security: [{}, {DeviceProof: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Migration'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Migrated'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001, 50003'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30001, 30002, 30003, 30005'}
        '403': {$ref: '#/components/responses/Status403', description: 'rc 40002, 40007, 40008'}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /.well-known/openid-configuration:
    get:
      tags: [openid]
      operationId: discovery
      summary: The discovery document, of OpenID Connect and of RFC 8414.
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                title: Configuration
                type: object
                properties:
                  issuer: {type: string}
                  authorization_endpoint: {type: string}
                  token_endpoint: {type: string}
                  userinfo_endpoint: {type: string}
                  revocation_endpoint: {type: string}
                  introspection_endpoint: {type: string}
                  end_session_endpoint: {type: string}
                  device_authorization_endpoint: {type: string}
                  registration_endpoint: {type: string}
                  jwks_uri: {type: string}
                  scopes_supported: {type: array, items: {type: string}}
                  claims_supported: {type: array, items: {type: string}}
                  response_types_supported: {type: array, items: {type: string}}
                  response_modes_supported: {type: array, items: {type: string}}
                  grant_types_supported: {type: array, items: {type: string}}
                  subject_types_supported: {type: array, items: {type: string}}
                  id_token_signing_alg_values_supported: {type: array, items: {type: string}}
                  code_challenge_methods_supported: {type: array, items: {type: string}}
                  dpop_signing_alg_values_supported: {type: array, items: {type: string}}
                  token_endpoint_auth_methods_supported: {type: array, items: {type: string}}
                  revocation_endpoint_auth_methods_supported: {type: array, items: {type: string}}
                  introspection_endpoint_auth_methods_supported: {type: array, items: {type: string}}
                  prompt_values_supported: {type: array, items: {type: string}}
                  authorization_response_iss_parameter_supported: {type: boolean}
                  client_id_metadata_document_supported: {type: boolean}
                  backchannel_logout_supported: {type: boolean}
                  backchannel_logout_session_supported: {type: boolean}
                  claims_parameter_supported: {type: boolean}
                  request_parameter_supported: {type: boolean}
                  request_uri_parameter_supported: {type: boolean}
                required:
                - issuer
                - authorization_endpoint
                - token_endpoint
                - userinfo_endpoint
                - revocation_endpoint
                - introspection_endpoint
                - end_session_endpoint
                - device_authorization_endpoint
                - registration_endpoint
                - jwks_uri
        '500':
          description: A bug of ours.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '503':
          description: An outage. It says nothing about the token.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
  /.well-known/oauth-authorization-server:
    get:
      tags: [openid]
      operationId: serverMetadata
      summary: The discovery document, of OpenID Connect and of RFC 8414.
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                title: Configuration
                type: object
                properties:
                  issuer: {type: string}
                  authorization_endpoint: {type: string}
                  token_endpoint: {type: string}
                  userinfo_endpoint: {type: string}
                  revocation_endpoint: {type: string}
                  introspection_endpoint: {type: string}
                  end_session_endpoint: {type: string}
                  device_authorization_endpoint: {type: string}
                  registration_endpoint: {type: string}
                  jwks_uri: {type: string}
                  scopes_supported: {type: array, items: {type: string}}
                  claims_supported: {type: array, items: {type: string}}
                  response_types_supported: {type: array, items: {type: string}}
                  response_modes_supported: {type: array, items: {type: string}}
                  grant_types_supported: {type: array, items: {type: string}}
                  subject_types_supported: {type: array, items: {type: string}}
                  id_token_signing_alg_values_supported: {type: array, items: {type: string}}
                  code_challenge_methods_supported: {type: array, items: {type: string}}
                  dpop_signing_alg_values_supported: {type: array, items: {type: string}}
                  token_endpoint_auth_methods_supported: {type: array, items: {type: string}}
                  revocation_endpoint_auth_methods_supported: {type: array, items: {type: string}}
                  introspection_endpoint_auth_methods_supported: {type: array, items: {type: string}}
                  prompt_values_supported: {type: array, items: {type: string}}
                  authorization_response_iss_parameter_supported: {type: boolean}
                  client_id_metadata_document_supported: {type: boolean}
                  backchannel_logout_supported: {type: boolean}
                  backchannel_logout_session_supported: {type: boolean}
                  claims_parameter_supported: {type: boolean}
                  request_parameter_supported: {type: boolean}
                  request_uri_parameter_supported: {type: boolean}
                required:
                - issuer
                - authorization_endpoint
                - token_endpoint
                - userinfo_endpoint
                - revocation_endpoint
                - introspection_endpoint
                - end_session_endpoint
                - device_authorization_endpoint
                - registration_endpoint
                - jwks_uri
        '500':
          description: A bug of ours.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '503':
          description: An outage. It says nothing about the token.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '404': {description: No issuer has this path.}
  /.well-known/oauth-authorization-server/{basePath+}:
    get:
      tags: [openid]
      operationId: serverMetadataByPath
      summary: The discovery document, of OpenID Connect and of RFC 8414.
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                title: Configuration
                type: object
                properties:
                  issuer: {type: string}
                  authorization_endpoint: {type: string}
                  token_endpoint: {type: string}
                  userinfo_endpoint: {type: string}
                  revocation_endpoint: {type: string}
                  introspection_endpoint: {type: string}
                  end_session_endpoint: {type: string}
                  device_authorization_endpoint: {type: string}
                  registration_endpoint: {type: string}
                  jwks_uri: {type: string}
                  scopes_supported: {type: array, items: {type: string}}
                  claims_supported: {type: array, items: {type: string}}
                  response_types_supported: {type: array, items: {type: string}}
                  response_modes_supported: {type: array, items: {type: string}}
                  grant_types_supported: {type: array, items: {type: string}}
                  subject_types_supported: {type: array, items: {type: string}}
                  id_token_signing_alg_values_supported: {type: array, items: {type: string}}
                  code_challenge_methods_supported: {type: array, items: {type: string}}
                  dpop_signing_alg_values_supported: {type: array, items: {type: string}}
                  token_endpoint_auth_methods_supported: {type: array, items: {type: string}}
                  revocation_endpoint_auth_methods_supported: {type: array, items: {type: string}}
                  introspection_endpoint_auth_methods_supported: {type: array, items: {type: string}}
                  prompt_values_supported: {type: array, items: {type: string}}
                  authorization_response_iss_parameter_supported: {type: boolean}
                  client_id_metadata_document_supported: {type: boolean}
                  backchannel_logout_supported: {type: boolean}
                  backchannel_logout_session_supported: {type: boolean}
                  claims_parameter_supported: {type: boolean}
                  request_parameter_supported: {type: boolean}
                  request_uri_parameter_supported: {type: boolean}
                required:
                - issuer
                - authorization_endpoint
                - token_endpoint
                - userinfo_endpoint
                - revocation_endpoint
                - introspection_endpoint
                - end_session_endpoint
                - device_authorization_endpoint
                - registration_endpoint
                - jwks_uri
        '500':
          description: A bug of ours.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '503':
          description: An outage. It says nothing about the token.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '404': {description: No issuer has this path.}
      parameters: [{name: basePath+, in: path, required: true, schema: {type: string}}]
  /.well-known/jwks.json:
    get:
      tags: [openid]
      operationId: jwks
      summary: The public keys that check this stack's JWTs and ID tokens.
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                title: KeySet
                type: object
                properties:
                  keys:
                    type: array
                    items:
                      title: PublicKey
                      type: object
                      properties:
                        kty: {enum: [RSA]}
                        use: {enum: [sig]}
                        alg: {enum: [RS256]}
                        kid: {type: string}
                        n: {type: string}
                        e: {type: string}
                      required: [kty, use, alg, kid, n, e]
                required: [keys]
        '500':
          description: A bug of ours.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '503':
          description: An outage. It says nothing about the token.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
  /introspect:
    post:
      tags: [openid]
      operationId: introspect
      summary: Check a session token or a JWT against the tables.
      description: 'With `resource`, only that API''s tokens are active. Without it, the app''s are, and those of the

        APIs that the caller has a scope of.


        A token that is bound to a key is active only with `dpop`, `htm` and `htu`: its caller''s proof,

        and the method and URL of the request that the backend received.'
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                client_id: {type: string}
                client_secret: {type: string}
                token: {type: string}
                resource: {type: string}
                dpop: {type: string}
                htm: {type: string}
                htu: {type: string}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                title: Introspection
                description: A token that is not active has no other field.
                type: object
                properties:
                  active: {type: boolean}
                  iss: {type: string}
                  sub: {type: string}
                  aud: {type: string}
                  client_id: {type: string}
                  sid: {type: string}
                  roles: {type: array, items: {type: string}}
                  amr: {type: array, items: {type: string}}
                  auth_time: {type: integer}
                  exp: {type: integer}
                  token_type: {enum: [Bearer, DPoP]}
                  scope: {type: string}
                  cnf: {title: Confirmation, type: object, properties: {jkt: {type: string}}, required: [jkt]}
                required: [active]
        '400':
          description: '`error` says what is wrong with the request.'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '401':
          description: '`invalid_client`'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '413':
          description: The request is over 16 KiB.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '500':
          description: A bug of ours.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '503':
          description: An outage. It says nothing about the token.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
  /authorize:
    get:
      tags: [openid]
      operationId: authorize
      summary: 'Start the authorization code flow: show the login page, which then calls /approve.'
      parameters:
      - {name: client_id, in: query, schema: {type: string}}
      - {name: redirect_uri, in: query, schema: {type: string}}
      - {name: response_type, in: query, schema: {type: string}}
      - {name: response_mode, in: query, schema: {type: string}}
      - {name: scope, in: query, schema: {type: string}}
      - {name: state, in: query, schema: {type: string}}
      - {name: nonce, in: query, schema: {type: string}}
      - {name: code_challenge, in: query, schema: {type: string}}
      - {name: code_challenge_method, in: query, schema: {type: string}}
      - {name: dpop_jkt, in: query, schema: {type: string}}
      - {name: prompt, in: query, schema: {type: string}}
      - {name: max_age, in: query, schema: {type: string}}
      - {name: id_token_hint, in: query, schema: {type: string}}
      - {name: login_hint, in: query, schema: {type: string}}
      - {name: provider, in: query, schema: {type: string}}
      - {name: ui_locales, in: query, schema: {type: string}}
      - {name: resource, in: query, schema: {type: string}}
      - {name: request, in: query, schema: {type: string}}
      - {name: request_uri, in: query, schema: {type: string}}
      - {name: cancelled, in: query, schema: {type: string}}
      responses:
        '200': {description: The hosted page., content: {text/html: {schema: {type: string}}}}
        '303': {description: 'Back to the client, with an `error` or a `result`.'}
        '400':
          description: An error page, for a request that cannot be sent back to the client.
          content: {text/html: {schema: {type: string}}}
        '413': {description: 'An error page: the request is over 16 KiB.', content: {text/html: {schema: {type: string}}}}
        '429': {description: Too many tries from this address., content: {text/html: {schema: {type: string}}}}
        '500': {description: 'An error page: a bug of ours.', content: {text/html: {schema: {type: string}}}}
        '503': {description: 'An error page: an outage.', content: {text/html: {schema: {type: string}}}}
    post:
      tags: [openid]
      operationId: authorizeByPost
      summary: 'Start the authorization code flow: show the login page, which then calls /approve.'
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                client_id: {type: string}
                redirect_uri: {type: string}
                response_type: {type: string}
                response_mode: {type: string}
                scope: {type: string}
                state: {type: string}
                nonce: {type: string}
                code_challenge: {type: string}
                code_challenge_method: {type: string}
                dpop_jkt: {type: string}
                prompt: {type: string}
                max_age: {type: string}
                id_token_hint: {type: string}
                login_hint: {type: string}
                provider: {type: string}
                ui_locales: {type: string}
                resource: {type: string}
                request: {type: string}
                request_uri: {type: string}
                cancelled: {type: string}
      responses:
        '200': {description: The hosted page., content: {text/html: {schema: {type: string}}}}
        '303': {description: 'Back to the client, with an `error` or a `result`.'}
        '400':
          description: An error page, for a request that cannot be sent back to the client.
          content: {text/html: {schema: {type: string}}}
        '413': {description: 'An error page: the request is over 16 KiB.', content: {text/html: {schema: {type: string}}}}
        '429': {description: Too many tries from this address., content: {text/html: {schema: {type: string}}}}
        '500': {description: 'An error page: a bug of ours.', content: {text/html: {schema: {type: string}}}}
        '503': {description: 'An error page: an outage.', content: {text/html: {schema: {type: string}}}}
  /approve:
    post:
      tags: [accounts]
      operationId: approve
      summary: Approve a client's request and get the URL that takes the code to it, or answer a device.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Approval'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Approved'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: 'rc 40005, 50001'}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /token:
    post:
      tags: [openid]
      operationId: token
      summary: Trade an authorization code, a refresh token, a device code or a secret for tokens.
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                client_id: {type: string}
                client_secret: {type: string}
                grant_type: {type: string}
                code: {type: string}
                redirect_uri: {type: string}
                code_verifier: {type: string}
                refresh_token: {type: string}
                device_code: {type: string}
                scope: {type: string}
                resource: {type: string}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                title: TokenReply
                type: object
                properties:
                  access_token: {type: string}
                  token_type: {enum: [Bearer, DPoP]}
                  expires_in: {type: integer}
                  refresh_token: {type: string}
                  scope: {type: string}
                  id_token: {type: string}
                required: [access_token, token_type, expires_in]
        '400':
          description: '`error` says what is wrong with the request.'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '401':
          description: '`invalid_client`'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '413':
          description: The request is over 16 KiB.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '500':
          description: A bug of ours.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '503':
          description: An outage. It says nothing about the token.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
  /userinfo:
    get:
      tags: [openid]
      operationId: userinfo
      summary: The user's claims, by the access token's scope.
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                title: UserInfo
                type: object
                properties:
                  sub: {type: string}
                  roles: {type: array, items: {type: string}}
                  preferred_username: {type: string}
                  name: {type: string}
                  given_name: {type: string}
                  family_name: {type: string}
                  picture: {type: string}
                  locale: {type: string}
                  email: {type: string}
                  email_verified: {type: boolean}
                  phone_number: {type: string}
                  phone_number_verified: {type: boolean}
                required: [sub]
        '400':
          description: '`invalid_request`'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '401':
          description: '`invalid_token` or `invalid_dpop_proof`'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '403':
          description: '`insufficient_scope`'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '413':
          description: The request is over 16 KiB.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '500':
          description: A bug of ours.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '503':
          description: An outage. It says nothing about the token.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
    post:
      tags: [openid]
      operationId: userinfoByPost
      summary: The user's claims, by the access token's scope.
      requestBody:
        content:
          application/x-www-form-urlencoded: {schema: {type: object, properties: {access_token: {type: string}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                title: UserInfo
                type: object
                properties:
                  sub: {type: string}
                  roles: {type: array, items: {type: string}}
                  preferred_username: {type: string}
                  name: {type: string}
                  given_name: {type: string}
                  family_name: {type: string}
                  picture: {type: string}
                  locale: {type: string}
                  email: {type: string}
                  email_verified: {type: boolean}
                  phone_number: {type: string}
                  phone_number_verified: {type: boolean}
                required: [sub]
        '400':
          description: '`invalid_request`'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '401':
          description: '`invalid_token` or `invalid_dpop_proof`'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '403':
          description: '`insufficient_scope`'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '413':
          description: The request is over 16 KiB.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '500':
          description: A bug of ours.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '503':
          description: An outage. It says nothing about the token.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
  /revoke:
    post:
      tags: [openid]
      operationId: revoke
      summary: End the session of a client's refresh token or access token. An unknown one is no error.
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties: {client_id: {type: string}, client_secret: {type: string}, token: {type: string}}
      responses:
        '200':
          description: Success.
          content: {application/json: {schema: {title: Revoked, type: object, properties: {}, required: []}}}
        '400':
          description: '`error` says what is wrong with the request.'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '401':
          description: '`invalid_client`'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '413':
          description: The request is over 16 KiB.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '500':
          description: A bug of ours.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '503':
          description: An outage. It says nothing about the token.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
  /endSession:
    get:
      tags: [openid]
      operationId: endSession
      summary: End the session of `id_token_hint`, and show the page that logs the browser out.
      parameters:
      - {name: id_token_hint, in: query, schema: {type: string}}
      - {name: client_id, in: query, schema: {type: string}}
      - {name: post_logout_redirect_uri, in: query, schema: {type: string}}
      - {name: state, in: query, schema: {type: string}}
      - {name: ui_locales, in: query, schema: {type: string}}
      responses:
        '200': {description: The hosted page., content: {text/html: {schema: {type: string}}}}
        '400':
          description: An error page, for a request that cannot be sent back to the client.
          content: {text/html: {schema: {type: string}}}
        '413': {description: 'An error page: the request is over 16 KiB.', content: {text/html: {schema: {type: string}}}}
        '500': {description: 'An error page: a bug of ours.', content: {text/html: {schema: {type: string}}}}
        '503': {description: 'An error page: an outage.', content: {text/html: {schema: {type: string}}}}
    post:
      tags: [openid]
      operationId: endSessionByPost
      summary: End the session of `id_token_hint`, and show the page that logs the browser out.
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                id_token_hint: {type: string}
                client_id: {type: string}
                post_logout_redirect_uri: {type: string}
                state: {type: string}
                ui_locales: {type: string}
      responses:
        '200': {description: The hosted page., content: {text/html: {schema: {type: string}}}}
        '400':
          description: An error page, for a request that cannot be sent back to the client.
          content: {text/html: {schema: {type: string}}}
        '413': {description: 'An error page: the request is over 16 KiB.', content: {text/html: {schema: {type: string}}}}
        '500': {description: 'An error page: a bug of ours.', content: {text/html: {schema: {type: string}}}}
        '503': {description: 'An error page: an outage.', content: {text/html: {schema: {type: string}}}}
  /deviceAuthorization:
    post:
      tags: [openid]
      operationId: deviceAuthorization
      summary: Start the device grant. Show the user the code and the URL, and then poll /token.
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                client_id: {type: string}
                client_secret: {type: string}
                scope: {type: string}
                resource: {type: string}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                title: DeviceAuthorization
                type: object
                properties:
                  device_code: {type: string}
                  user_code: {type: string}
                  verification_uri: {type: string}
                  verification_uri_complete: {type: string}
                  expires_in: {type: integer}
                  interval: {type: integer}
                required: [device_code, user_code, verification_uri, verification_uri_complete]
        '400':
          description: '`error` says what is wrong with the request.'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '401':
          description: '`invalid_client`'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '413':
          description: The request is over 16 KiB.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '429':
          description: '`slow_down`'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '500':
          description: A bug of ours.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '503':
          description: An outage. It says nothing about the token.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
  /device:
    get:
      tags: [openid]
      operationId: device
      summary: The page where a user types a device's code, and answers its request.
      parameters:
      - {name: user_code, in: query, schema: {type: string}}
      - {name: ui_locales, in: query, schema: {type: string}}
      responses:
        '200': {description: The hosted page., content: {text/html: {schema: {type: string}}}}
        '400':
          description: An error page, for a request that cannot be sent back to the client.
          content: {text/html: {schema: {type: string}}}
        '413': {description: 'An error page: the request is over 16 KiB.', content: {text/html: {schema: {type: string}}}}
        '429': {description: Too many tries from this address., content: {text/html: {schema: {type: string}}}}
        '500': {description: 'An error page: a bug of ours.', content: {text/html: {schema: {type: string}}}}
        '503': {description: 'An error page: an outage.', content: {text/html: {schema: {type: string}}}}
  /registerClient:
    post:
      tags: [openid]
      operationId: registerClient
      summary: Register a client for the APIs that are `open`.
      requestBody:
        description: RFC 7591's metadata.
        content:
          application/json:
            schema:
              title: Metadata
              description: Other members are ignored. No logo or link is shown, since nobody has checked them.
              type: object
              properties:
                client_id: {type: string}
                client_name: {type: string}
                redirect_uris: {type: array, items: {type: string}}
                grant_types: {type: array, items: {type: string}}
                response_types: {type: array, items: {type: string}}
                token_endpoint_auth_method: {type: string}
              required: []
      responses:
        '201':
          description: Success.
          content:
            application/json:
              schema:
                title: Registered
                type: object
                properties:
                  client_id: {type: string}
                  client_name: {type: string}
                  redirect_uris: {type: array, items: {type: string}}
                  grant_types: {type: array, items: {type: string}}
                  response_types: {type: array, items: {type: string}}
                  token_endpoint_auth_method: {type: string}
                  client_id_issued_at: {type: integer}
                  client_secret: {type: string}
                  client_secret_expires_at: {type: integer}
                required: [client_id_issued_at]
        '400':
          description: '`invalid_client_metadata` or `invalid_redirect_uri`'
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '500':
          description: A bug of ours.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
        '503':
          description: An outage. It says nothing about the token.
          content:
            application/json:
              schema:
                title: Error
                type: object
                properties: {error: {type: string}, error_description: {type: string}}
                required: [error, error_description]
  /consents:
    get:
      tags: [accounts]
      operationId: consents
      summary: What the user has allowed other people's clients, newest first.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/ConsentList'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /removeConsent:
    post:
      tags: [accounts]
      operationId: removeConsent
      summary: Withdraw a consent, which ends that client's sessions.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/ConsentRemoval'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {type: object, properties: {}}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /history:
    get:
      tags: [accounts]
      operationId: history
      summary: The account's logins, refusals and changes of the last 90 days, newest first.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      parameters:
      - name: cursor
        in: query
        required: false
        schema: {type: string, description: From the page before.}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/History'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /manage/users:
    get:
      tags: [manage]
      operationId: listUsers
      summary: The app's accounts, newest first. A search gives whole matches first.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}, {Client: ['users:read']}]
      parameters:
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      - name: search
        in: query
        required: false
        schema: {description: 'A name, contact or id, or a part of a name or contact.', type: string}
      - name: invited
        in: query
        required: false
        schema: {description: Only those that have yet to set a password or log in., type: boolean}
      - name: cursor
        in: query
        required: false
        schema: {type: string, description: From the page before.}
      - name: limit
        in: query
        required: false
        schema: {description: The most in a page., minimum: 1, maximum: 100, type: integer}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/UserList'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
    post:
      tags: [manage]
      operationId: createUser
      summary: Make an account. A name that is taken is refused, with its holder's userId.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}, {Client: ['users:write']}]
      parameters:
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/NewUser'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/ManagedUser'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '409': {$ref: '#/components/responses/Status409', description: rc 10001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /manage/users/{userId}:
    get:
      tags: [manage]
      operationId: getUser
      summary: One account, with its ways in and its sessions.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}, {Client: ['users:read']}]
      parameters:
      - {name: userId, in: path, required: true, schema: {type: string}}
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/ManagedUser'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '404': {$ref: '#/components/responses/Status404', description: rc 40001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
    patch:
      tags: [manage]
      operationId: updateUser
      summary: Change all that is named, or nothing. Disabling ends the sessions.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}, {Client: ['users:write']}]
      parameters:
      - {name: userId, in: path, required: true, schema: {type: string}}
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/UserChanges'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/ManagedUser'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '404': {$ref: '#/components/responses/Status404', description: rc 40001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
    delete:
      tags: [manage]
      operationId: deleteUser
      summary: Delete an account for good.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}, {Client: ['users:write']}]
      parameters:
      - {name: userId, in: path, required: true, schema: {type: string}}
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Deleted'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '404': {$ref: '#/components/responses/Status404', description: rc 40001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /manage/users/{userId}/history:
    get:
      tags: [manage]
      operationId: userHistory
      summary: An account's last 90 days, newest first, with the maker of each change.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}, {Client: ['users:read']}]
      parameters:
      - {name: userId, in: path, required: true, schema: {type: string}}
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      - name: cursor
        in: query
        required: false
        schema: {type: string, description: From the page before.}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/History'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '404': {$ref: '#/components/responses/Status404', description: rc 40001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /manage/users/{userId}/endSessions:
    post:
      tags: [manage]
      operationId: endUserSessions
      summary: Log an account out everywhere.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}, {Client: ['users:write']}]
      parameters:
      - {name: userId, in: path, required: true, schema: {type: string}}
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/ManagedUser'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '404': {$ref: '#/components/responses/Status404', description: rc 40001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /manage/users/{userId}/clearLimits:
    post:
      tags: [manage]
      operationId: clearUserLimits
      summary: Forget an account's wrong passwords and codes.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}, {Client: ['users:write']}]
      parameters:
      - {name: userId, in: path, required: true, schema: {type: string}}
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/ManagedUser'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '404': {$ref: '#/components/responses/Status404', description: rc 40001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '429': {$ref: '#/components/responses/Status429', description: rc 30004}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /manage/users/{userId}/invite:
    post:
      tags: [manage]
      operationId: inviteUser
      summary: Send an invitation to the contact of an account that has no password yet.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}, {Client: ['users:write']}]
      parameters:
      - {name: userId, in: path, required: true, schema: {type: string}}
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/UserInvitation'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/ManagedUser'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '404': {$ref: '#/components/responses/Status404', description: rc 40001}
        '409': {$ref: '#/components/responses/Status409', description: rc 40006}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /manage/users/{userId}/liftLock:
    post:
      tags: [manage]
      operationId: liftUserLock
      summary: Turn device lock off, and remove every factor and session.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}, {Client: ['users:recover']}]
      parameters:
      - {name: userId, in: path, required: true, schema: {type: string}}
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/ManagedUser'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '404': {$ref: '#/components/responses/Status404', description: rc 40001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /manage/users/{userId}/recover:
    post:
      tags: [manage]
      operationId: recoverUser
      summary: Remove every way in, and invite the owner at this contact.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}, {Client: ['users:recover']}]
      parameters:
      - {name: userId, in: path, required: true, schema: {type: string}}
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/UserRecovery'}}}}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/ManagedUser'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '404': {$ref: '#/components/responses/Status404', description: rc 40001}
        '409': {$ref: '#/components/responses/Status409', description: rc 10001}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /manage/me:
    get:
      tags: [manage]
      operationId: manager
      summary: Who is calling, and which apps they may manage.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      parameters:
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Managing'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /manage/overview:
    get:
      tags: [manage]
      operationId: overview
      summary: The number of accounts, and how many were made on each of the last 30 days.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}, {Client: ['users:read']}]
      parameters:
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/Overview'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /manage/app:
    get:
      tags: [manage]
      operationId: appSettings
      summary: The app's settings and clients, for staff.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      parameters:
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/AppSettings'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
  /manage/webhooks:
    get:
      tags: [manage]
      operationId: failedWebhooks
      summary: Those that are still being tried, and those that were given up, for staff.
      security: [{Bearer: []}, {BoundToken: [], DeviceProof: []}]
      parameters:
      - name: bundleId
        in: query
        required: false
        schema: {type: string, description: For staff who have several apps.}
      - name: cursor
        in: query
        required: false
        schema: {type: string, description: From the page before.}
      responses:
        '200':
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required: [rc, data, errorInfo]
                properties: {rc: {const: 0}, data: {$ref: '#/components/schemas/FailedWebhooks'}, errorInfo: {type: string}}
        '400': {$ref: '#/components/responses/Status400', description: rc 50001}
        '401': {$ref: '#/components/responses/Status401', description: 'rc 30002, 30003, 30005, 40003, 40004'}
        '403': {$ref: '#/components/responses/Status403', description: rc 40008}
        '413': {$ref: '#/components/responses/Status413', description: rc 50002}
        '500': {$ref: '#/components/responses/Status500', description: rc 20003}
        '503': {$ref: '#/components/responses/Status503', description: rc 20001}
components:
  securitySchemes:
    Bearer: {type: http, scheme: bearer, description: A login with no DPoP header.}
    BoundToken: {type: http, scheme: dpop, description: A login with a DPoP header.}
    Client:
      type: http
      scheme: bearer
      description: From /token, by client_credentials, for the resource <issuer>/manage.
    DeviceProof:
      type: apiKey
      in: header
      name: DPoP
      description: 'A fresh RFC 9449 proof by the device''s key: ES256, Ed25519 or EdDSA.'
  responses:
    Status400:
      description: A failure.
      content:
        application/json:
          schema:
            type: object
            required: [rc, data, errorInfo]
            properties:
              rc:
                oneOf:
                - {const: 40005, title: WrongCode}
                - {const: 50001, title: BadRequest}
                - {const: 50003, title: UnknownApp}
              data:
                type: object
                properties: {reason: {type: string}, field: {type: string}, fields: {type: array, items: {type: string}}}
              errorInfo: {type: string}
    Status401:
      description: A failure.
      content:
        application/json:
          schema:
            type: object
            required: [rc, data, errorInfo]
            properties:
              rc:
                oneOf:
                - {const: 30001, title: WrongPassword}
                - {const: 30002, title: WrongTime}
                - {const: 30003, title: Replayed}
                - {const: 30005, title: BadProof}
                - {const: 40003, title: LoggedOut}
                - {const: 40004, title: TokenExpired}
              data: {type: object, properties: {serverTime: {type: integer}}}
              errorInfo: {type: string}
      headers: {WWW-Authenticate: {required: true, schema: {type: string}}}
    Status403:
      description: A failure.
      content:
        application/json:
          schema:
            type: object
            required: [rc, data, errorInfo]
            properties:
              rc:
                oneOf:
                - {const: 40002, title: DeviceLocked}
                - {const: 40007, title: Disabled}
                - {const: 40008, title: Forbidden}
                - {const: 40009, title: Paused}
              data:
                type: object
                properties:
                  methods: {items: {enum: [code, totp, passkey, recoveryCode]}}
                  reason: {type: string}
                  role: {type: string}
                  termsVersion: {type: string}
                  attempt: {type: string}
                  suggested: {type: string}
                  contact: {type: string}
                  step: {enum: [factor, contact, link, account, signUp]}
                  canSkip: {type: boolean}
                  accounts: {type: array}
                  fields: {type: array, items: {type: string}}
                  profile: {type: object}
              errorInfo: {type: string}
    Status404:
      description: A failure.
      content:
        application/json:
          schema:
            type: object
            required: [rc, data, errorInfo]
            properties:
              rc: {oneOf: [{const: 40001, title: NoSuchAccount}]}
              data: {type: object, properties: {}}
              errorInfo: {type: string}
    Status409:
      description: A failure.
      content:
        application/json:
          schema:
            type: object
            required: [rc, data, errorInfo]
            properties:
              rc: {oneOf: [{const: 10001, title: AccountExists}, {const: 40006, title: WrongState}]}
              data:
                type: object
                properties:
                  reason: {type: string}
                  userId: {type: string}
                  termsVersion: {type: string}
                  removes: {type: array}
              errorInfo: {type: string}
    Status413:
      description: A failure.
      content:
        application/json:
          schema:
            type: object
            required: [rc, data, errorInfo]
            properties:
              rc: {oneOf: [{const: 50002, title: TooLarge}]}
              data: {type: object, properties: {}}
              errorInfo: {type: string}
    Status429:
      description: A failure.
      content:
        application/json:
          schema:
            type: object
            required: [rc, data, errorInfo]
            properties:
              rc: {oneOf: [{const: 30004, title: Throttled}]}
              data: {type: object, properties: {retryAfter: {type: integer, minimum: 1}, reason: {type: string}}}
              errorInfo: {type: string}
      headers: {Retry-After: {required: true, schema: {type: integer, minimum: 1}}}
    Status500:
      description: A failure.
      content:
        application/json:
          schema:
            type: object
            required: [rc, data, errorInfo]
            properties:
              rc: {oneOf: [{const: 20003, title: Bug}]}
              data: {type: object, properties: {}}
              errorInfo: {type: string}
    Status503:
      description: A failure.
      content:
        application/json:
          schema:
            type: object
            required: [rc, data, errorInfo]
            properties:
              rc:
                oneOf: [{const: 20001, title: Outage}, {const: 20002, title: NotSent}, {const: 40001, title: LoginNotStored}]
              data: {type: object, properties: {}}
              errorInfo: {type: string}
  schemas:
    Acceptance:
      type: object
      properties:
        acceptTerms:
          description: The termsVersion that the user was shown.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: []
    AppInfo:
      type: object
      properties:
        bundleId: {type: string}
        name: {type: string}
        scheme: {enum: [hmac-time, signed-time]}
        signUp: {enum: [invited, open, verified]}
        secondFactor: {enum: [optional, required]}
        language: {type: string}
        migration: {type: boolean}
        accountKind: {description: What to ask for. A contact is either kind., enum: [contact, email, name, phone]}
        channels: {type: array, items: {enum: [email, sms]}}
        color: {anyOf: [{type: string}, {type: 'null'}]}
        logoUrl: {anyOf: [{type: string}, {type: 'null'}]}
        homeUrl: {anyOf: [{type: string}, {type: 'null'}]}
        passkeyDomain: {type: string}
        passwordPolicy: {$ref: '#/components/schemas/PasswordPolicy'}
        login: {type: array, items: {enum: [code, passkey, password]}}
        providers: {type: array, items: {$ref: '#/components/schemas/KnownProvider'}}
        fields:
          description: The profile's, beside the standard ones.
          type: array
          items: {$ref: '#/components/schemas/OwnField'}
          default: []
        signUpFields: {description: Those that /register needs., type: array, items: {type: string}, default: []}
        termsUrl: {anyOf: [{type: string}, {type: 'null'}], default: null}
        privacyUrl: {anyOf: [{type: string}, {type: 'null'}], default: null}
        termsVersion: {description: /register needs it as acceptTerms., anyOf: [{type: string}, {type: 'null'}], default: null}
      required:
      - bundleId
      - name
      - scheme
      - signUp
      - secondFactor
      - language
      - migration
      - accountKind
      - channels
      - color
      - logoUrl
      - homeUrl
      - passkeyDomain
      - passwordPolicy
      - login
      - providers
    AppSettings:
      type: object
      properties:
        bundleId: {type: string}
        settings: {description: As in saltgate.toml. A secret is true if set., type: object}
      required: [bundleId, settings]
    Approval:
      type: object
      properties:
        request:
          description: The authorization request, as a query string.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        userCode:
          description: A device's code, in place of `request`.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        consent: {description: The user has agreed to what the client asks for., type: boolean, default: false}
        deny: {description: 'With `userCode`: the user refuses.', type: boolean, default: false}
      required: []
    Approved:
      type: object
      properties:
        redirectTo:
          description: 'For a `request`: the URI with the code.'
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: []
    Changed:
      type: object
      properties:
        removes:
          description: What goes as a side effect.
          anyOf: [{type: array, items: {$ref: '#/components/schemas/Removal'}}, {type: 'null'}]
          default: null
        recoveryCodes:
          description: New ones, not shown again.
          anyOf: [{type: array, items: {type: string}}, {type: 'null'}]
          default: null
        recoveryCodesId: {anyOf: [{type: string}, {type: 'null'}], default: null}
        recoveryCodesVoided: {description: 'They went, and none were made.', type: boolean, default: false}
      required: []
    CodeRequest:
      type: object
      properties:
        purpose: {enum: [confirm, contact, device, login, name, register, reset]}
        contact: {description: For the purposes contact and name., anyOf: [{type: string}, {type: 'null'}], default: null}
        account:
          description: For device, reset, register and login.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        bundleId:
          description: The app. Needed unless the stack has only one.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        language:
          description: For messages, such as zh. It wins over Accept-Language.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        attempt:
          description: In a login's steps contact and factor.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: [purpose]
    ConfirmationProof:
      type: object
      properties:
        confirmation:
          description: From /confirm, if there is no password.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: []
    ConfirmationRequest:
      type: object
      properties:
        code:
          anyOf: [{description: Spaces and punctuation are ignored., maxLength: 128, type: string}, {type: 'null'}]
          default: null
        provider:
          anyOf: [{description: '{result}, {id, idToken} or {id, code}.', type: object}, {type: 'null'}]
          default: null
      required: []
    Confirmed:
      type: object
      properties: {confirmation: {type: string}, expiresAt: {type: integer}}
      required: [confirmation, expiresAt]
    ConsentList:
      type: object
      properties: {consents: {type: array, items: {$ref: '#/components/schemas/GivenConsent'}}}
      required: [consents]
    ConsentRemoval: {type: object, properties: {consentId: {type: string}}, required: [consentId]}
    ContactConfirmation:
      type: object
      properties:
        code: {description: Spaces and punctuation are ignored., maxLength: 128, type: string}
        language:
          description: For messages, such as zh. It wins over Accept-Language.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: [code]
    ContactSet:
      description: If the account was renamed, its sessions have ended, and this has the fields of a login.
      type: object
      properties:
        contact: {type: string}
        account: {anyOf: [{type: string}, {type: 'null'}], default: null}
        userId: {anyOf: [{type: string}, {type: 'null'}], default: null}
        sessionId: {anyOf: [{type: string}, {type: 'null'}], default: null}
        token: {anyOf: [{type: string}, {type: 'null'}], default: null}
        tokenType: {anyOf: [{enum: [Bearer, DPoP]}, {type: 'null'}], default: null}
        expiresAt: {anyOf: [{type: integer}, {type: 'null'}], default: null}
        refreshToken: {anyOf: [{type: string}, {type: 'null'}], default: null}
      required: [contact]
    Deleted:
      type: object
      properties:
        warnings:
          description: The change has landed, but these later steps failed.
          type: array
          items: {$ref: '#/components/schemas/Undone'}
          default: []
      required: []
    DeviceList:
      type: object
      properties: {devices: {type: array, items: {$ref: '#/components/schemas/KnownDevice'}}}
      required: [devices]
    DeviceRemoval:
      type: object
      properties:
        dryRun: {description: Only list `removes`. It needs no proof or credential., type: boolean, default: false}
        keep: {description: Ids from `removes` to spare., type: array, items: {type: string}, default: []}
        deviceId: {type: string}
      required: [deviceId]
    FactorList:
      type: object
      properties: {factors: {type: array, items: {$ref: '#/components/schemas/KnownFactor'}}}
      required: [factors]
    FactorRemoval:
      type: object
      properties:
        dryRun: {description: Only list `removes`. It needs no proof or credential., type: boolean, default: false}
        keep: {description: Ids from `removes` to spare., type: array, items: {type: string}, default: []}
        factorId: {type: string}
      required: [factorId]
    FailedWebhook:
      type: object
      properties:
        id: {type: string}
        webhook: {type: string}
        type: {type: string}
        since: {type: integer}
        tries: {type: integer}
        cause: {anyOf: [{type: string}, {type: 'null'}]}
        givenUp: {type: boolean}
      required: [id, webhook, type, since, tries, cause, givenUp]
    FailedWebhooks:
      type: object
      properties:
        failed: {type: array, items: {$ref: '#/components/schemas/FailedWebhook'}}
        cursor: {description: A page may be empty. Go on until this is null., anyOf: [{type: string}, {type: 'null'}]}
      required: [failed, cursor]
    GivenConsent:
      type: object
      properties:
        consentId: {type: string}
        clientId: {type: string}
        clientName: {type: string}
        unlisted: {description: The client chose its name itself., type: boolean}
        clientHost: {description: Where its metadata document lies., anyOf: [{type: string}, {type: 'null'}], default: null}
        returnsTo: {anyOf: [{type: string}, {type: 'null'}], default: null}
        createdAt: {type: integer}
        scopes: {type: array, items: {$ref: '#/components/schemas/GrantedScope'}}
        resources: {type: array, items: {type: string}}
      required: [consentId, clientId, clientName, unlisted, createdAt, scopes, resources]
    GrantedScope:
      type: object
      properties:
        scope: {type: string}
        text: {description: The API's sentence for it., anyOf: [{type: string}, {type: 'null'}], default: null}
        resource: {anyOf: [{type: string}, {type: 'null'}], default: null}
      required: [scope]
    History:
      type: object
      properties:
        entries: {type: array, items: {$ref: '#/components/schemas/HistoryEntry'}}
        cursor: {description: For the next page. Null after the last., anyOf: [{type: string}, {type: 'null'}]}
      required: [entries, cursor]
    HistoryEntry:
      type: object
      properties:
        time: {description: Of the latest repeat., type: integer}
        count: {description: 'How often it happened on that day, in UTC.', type: integer}
        event: {type: string}
        outcome: {enum: [failed, ok, refused]}
        text: {description: In English., type: string}
        by: {$ref: '#/components/schemas/MadeBy'}
        reason: {anyOf: [{type: string}, {type: 'null'}], default: null}
        method: {anyOf: [{type: string}, {type: 'null'}], default: null}
        device: {anyOf: [{type: string}, {type: 'null'}], default: null}
        client: {anyOf: [{type: string}, {type: 'null'}], default: null}
      required: [time, count, event, outcome, text, by]
    HmacTimeNewPassword:
      type: object
      properties: {newPassword: {description: The password itself., minLength: 1, maxLength: 1024, type: string}}
      required: [newPassword]
    HmacTimePassword:
      type: object
      properties: {password: {description: The password itself., minLength: 1, maxLength: 1024, type: string}}
      required: [password]
    HmacTimeProof:
      type: object
      properties:
        password: {description: 'The MD5 value for this minute, in hex.', type: string}
        nonce:
          description: 16 to 128 of A-Z, a-z, 0-9, _ and -.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: [password]
    Kdf:
      description: The cost of Argon2id.
      type: object
      properties:
        memoryKib: {description: Memory., minimum: 19456, maximum: 262144, type: integer, default: 65536}
        iterations: {description: Passes., minimum: 2, maximum: 10, type: integer, default: 3}
      required: []
    KnownDevice:
      type: object
      properties:
        deviceId: {type: string}
        deviceName: {anyOf: [{type: string}, {type: 'null'}]}
        createdAt: {type: integer}
        current: {type: boolean}
      required: [deviceId, deviceName, createdAt, current]
    KnownFactor:
      type: object
      properties:
        factorId: {type: string}
        type: {enum: [passkey, totp]}
        name: {anyOf: [{type: string}, {type: 'null'}]}
        createdAt: {type: integer}
        lastUsedAt: {anyOf: [{type: integer}, {type: 'null'}]}
      required: [factorId, type, name, createdAt, lastUsedAt]
    KnownLink:
      type: object
      properties:
        linkId: {type: string}
        provider: {type: string}
        name: {description: 'The provider''s, to show.', type: string}
        createdAt: {type: integer}
        email:
          description: As the provider gave it. It proves nothing.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: [linkId, provider, name, createdAt]
    KnownProvider:
      type: object
      properties:
        id: {type: string}
        type: {enum: [apple, facebook, github, google, microsoft, oidc, wechat]}
        name: {type: string}
      required: [id, type, name]
    LinkList:
      type: object
      properties: {links: {type: array, items: {$ref: '#/components/schemas/KnownLink'}}}
      required: [links]
    LinkRemoval:
      type: object
      properties:
        dryRun: {description: Only list `removes`. It needs no proof or credential., type: boolean, default: false}
        keep: {description: Ids from `removes` to spare., type: array, items: {type: string}, default: []}
        linkId: {type: string}
      required: [linkId]
    LiveSession:
      type: object
      properties:
        sessionId: {type: string}
        deviceId: {description: Null for a Bearer session., anyOf: [{type: string}, {type: 'null'}]}
        deviceName: {anyOf: [{type: string}, {type: 'null'}]}
        createdAt: {type: integer}
        current: {type: boolean}
        clientId:
          description: For an OpenID Connect client's session.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: [sessionId, deviceId, deviceName, createdAt, current]
    LockChange:
      type: object
      properties:
        dryRun: {description: Only list `removes`. It needs no proof or credential., type: boolean, default: false}
        keep: {description: Ids from `removes` to spare., type: array, items: {type: string}, default: []}
        enabled: {type: boolean}
      required: [enabled]
    Login:
      type: object
      properties:
        deviceName:
          description: Shown in the lists, as sent.
          maxLength: 128
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        jwt: {description: Whether to add a JWT for the app's backends., type: boolean, default: false}
        language:
          description: For messages, such as zh. It wins over Accept-Language.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        account:
          description: The name as typed, or the address of a code.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        bundleId:
          description: The app. Needed unless the stack has only one.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        ticket:
          description: From /verifyCode, to pass device lock.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        passkey:
          anyOf: [{description: 'A PublicKeyCredential, in WebAuthn''s JSON form.', type: object}, {type: 'null'}]
          default: null
        code:
          anyOf: [{description: Spaces and punctuation are ignored., maxLength: 128, type: string}, {type: 'null'}]
          default: null
        provider:
          anyOf: [{description: '{result}, {id, idToken} or {id, code}.', type: object}, {type: 'null'}]
          default: null
        attempt:
          description: From 40009, with what its step asks for.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        totp:
          anyOf: [{description: Spaces and punctuation are ignored., maxLength: 128, type: string}, {type: 'null'}]
          default: null
        recoveryCode:
          anyOf: [{description: Spaces and punctuation are ignored., maxLength: 128, type: string}, {type: 'null'}]
          default: null
        skip: {description: For the step contact., type: boolean, default: false}
        userId: {description: For the step account., anyOf: [{type: string}, {type: 'null'}], default: null}
        profile: {description: For a new account., anyOf: [{type: object}, {type: 'null'}], default: null}
        acceptTerms:
          description: 'For a new account: the terms'' version.'
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: []
    Logout:
      type: object
      properties:
        sessionId: {description: Another session to end., anyOf: [{type: string}, {type: 'null'}], default: null}
        all: {type: boolean, default: false}
      required: []
    MadeBy:
      type: object
      properties:
        type:
          description: A stranger is on an unknown device, and may be the owner.
          enum: [client, operator, staff, stranger, user]
        id: {anyOf: [{type: string}, {type: 'null'}], default: null}
        name: {anyOf: [{type: string}, {type: 'null'}], default: null}
      required: [type]
    ManagedApp:
      type: object
      properties:
        bundleId: {type: string}
        name: {type: string}
        role: {description: Null for a client., anyOf: [{enum: [admin, support, viewer]}, {type: 'null'}]}
        scopes: {type: array, items: {type: string}}
      required: [bundleId, name, role, scopes]
    ManagedUser:
      type: object
      properties:
        userId: {type: string}
        account: {description: Empty if it has no name., type: string}
        contact: {anyOf: [{type: string}, {type: 'null'}]}
        profile: {type: object}
        roles: {type: array, items: {type: string}}
        disabled: {type: boolean}
        createdAt: {type: integer}
        invited: {description: 'It has no password, and has never logged in.', type: boolean}
        metadata: {type: object}
        language: {anyOf: [{type: string}, {type: 'null'}]}
        password: {enum: [none, notMoved, set]}
        deviceLock: {type: boolean}
        recoveryCodesLeft: {type: integer}
        termsVersion: {anyOf: [{type: string}, {type: 'null'}]}
        factors: {type: array, items: {$ref: '#/components/schemas/KnownFactor'}}
        links: {type: array, items: {$ref: '#/components/schemas/UserLink'}}
        devices: {type: array, items: {$ref: '#/components/schemas/UserDevice'}}
        sessions: {description: The newest 100., type: array, items: {$ref: '#/components/schemas/UserSession'}}
        warnings:
          description: The change has landed, but these later steps failed.
          type: array
          items: {$ref: '#/components/schemas/Undone'}
          default: []
      required:
      - userId
      - account
      - contact
      - profile
      - roles
      - disabled
      - createdAt
      - invited
      - metadata
      - language
      - password
      - deviceLock
      - recoveryCodesLeft
      - termsVersion
      - factors
      - links
      - devices
      - sessions
    Managing:
      type: object
      properties:
        type: {description: staff or client., type: string}
        id: {anyOf: [{type: string}, {type: 'null'}]}
        name: {anyOf: [{type: string}, {type: 'null'}]}
        apps: {type: array, items: {$ref: '#/components/schemas/ManagedApp'}}
      required: [type, id, name, apps]
    Migrated: {type: object, properties: {salt: {type: string}}, required: [salt]}
    Migration:
      type: object
      properties:
        account: {description: 'The account''s name, as the user typed it.', type: string}
        bundleId:
          description: The app. Needed unless the stack has only one.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        sealed:
          description: A compact JWE (ECDH-ES, A256GCM) to /getSalt's migrationKey, of the JSON object {password, salt, publicKey, kdf, htu, iat, jti, jkt}.
          type: string
        ticket:
          description: To pass device lock. It stays good for /login.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: [account, sealed]
    MyData:
      type: object
      properties:
        account: {}
        profile: {}
        metadata: {}
        terms: {}
        devices: {}
        factors: {}
        links: {}
        sessions: {}
        consents: {}
        history: {}
      required: [account, profile, metadata, terms, devices, factors, links, sessions, consents, history]
    NewLink:
      type: object
      properties: {provider: {description: '{result}, {id, idToken} or {id, code}.', type: object}}
      required: [provider]
    NewPasskey:
      type: object
      properties:
        passkey:
          anyOf: [{description: 'A PublicKeyCredential, in WebAuthn''s JSON form.', type: object}, {type: 'null'}]
          default: null
        name: {description: Shown as sent., maxLength: 128, anyOf: [{type: string}, {type: 'null'}], default: null}
        confirm:
          description: Another passkey's answer, in place of the password proof.
          anyOf: [{type: object}, {type: 'null'}]
          default: null
        dryRun: {description: Only list `removes`. It needs no proof or credential., type: boolean, default: false}
        keep: {description: Ids from `removes` to spare., type: array, items: {type: string}, default: []}
      required: []
    NewUser:
      type: object
      properties:
        account: {type: string}
        contact: {description: It counts as confirmed., anyOf: [{type: string}, {type: 'null'}]}
        profile: {description: Merged in. Null removes a key., anyOf: [{type: object}, {type: 'null'}]}
        metadata: {description: Merged in. Null removes a key., anyOf: [{type: object}, {type: 'null'}]}
        roles: {type: array, items: {type: string}}
        language: {description: Of the account's messages., anyOf: [{type: string}, {type: 'null'}]}
        invite: {description: Whether to send a link for setting the password., type: boolean}
        salt: {description: 'With publicKey and kdf, as at /register.', anyOf: [{type: string}, {type: 'null'}]}
        publicKey: {anyOf: [{type: string}, {type: 'null'}]}
        kdf: {anyOf: [{$ref: '#/components/schemas/Kdf'}, {type: 'null'}]}
        password: {description: For an hmac-time app., anyOf: [{type: string}, {type: 'null'}]}
      required: [account]
      additionalProperties: false
    Options:
      type: object
      properties: {options: {description: 'For navigator.credentials, in WebAuthn''s JSON form.', type: object}}
      required: [options]
    OptionsRequest:
      type: object
      properties:
        purpose: {enum: [confirm, login, register]}
        bundleId:
          description: The app. Needed unless the stack has only one.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: [purpose]
    Overview:
      type: object
      properties:
        users: {type: integer}
        signUps:
          description: Of accounts that still exist, oldest day first.
          type: array
          items: {$ref: '#/components/schemas/SignUps'}
        atLeast: {description: There was no time to count them all., type: boolean, default: false}
        incomplete: {description: As for the list of users., type: boolean, default: false}
      required: [users, signUps]
    OwnField:
      type: object
      properties:
        id: {type: string}
        type: {enum: [boolean, choice, text]}
        label: {type: string}
        labels: {description: By language., type: object, additionalProperties: {type: string}, default: {}}
        choices: {type: array, items: {type: string}, default: []}
      required: [id, type, label]
    OwnProfile:
      type: object
      properties: {profile: {type: object, additionalProperties: {anyOf: [{type: string}, {type: boolean}]}}}
      required: [profile]
    PasskeyAdded:
      type: object
      properties:
        factorId: {type: string}
        removes:
          description: What goes as a side effect.
          anyOf: [{type: array, items: {$ref: '#/components/schemas/Removal'}}, {type: 'null'}]
          default: null
        recoveryCodes:
          description: New ones, not shown again.
          anyOf: [{type: array, items: {type: string}}, {type: 'null'}]
          default: null
        recoveryCodesId: {anyOf: [{type: string}, {type: 'null'}], default: null}
        recoveryCodesVoided: {description: 'They went, and none were made.', type: boolean, default: false}
      required: [factorId]
    PasskeyProof:
      type: object
      properties: {passkey: {description: 'A PublicKeyCredential, in WebAuthn''s JSON form.', type: object}}
      required: [passkey]
    PasswordChange:
      type: object
      properties:
        keepSessions: {description: 'For renewing the salt, or raising the cost.', type: boolean, default: false}
        account:
          description: The name to take, if the account has none.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        dryRun: {description: Only list `removes`. It needs no proof or credential., type: boolean, default: false}
        keep: {description: Ids from `removes` to spare., type: array, items: {type: string}, default: []}
      required: []
    PasswordPolicy:
      type: object
      properties: {refuseNames: {type: boolean}, refuseBreached: {type: boolean}}
      required: [refuseNames, refuseBreached]
    PasswordSet:
      type: object
      properties:
        salt: {type: string}
        removes:
          description: What goes as a side effect.
          anyOf: [{type: array, items: {$ref: '#/components/schemas/Removal'}}, {type: 'null'}]
          default: null
        recoveryCodes:
          description: New ones, not shown again.
          anyOf: [{type: array, items: {type: string}}, {type: 'null'}]
          default: null
        recoveryCodesId: {anyOf: [{type: string}, {type: 'null'}], default: null}
        recoveryCodesVoided: {description: 'They went, and none were made.', type: boolean, default: false}
      required: [salt]
    Profile:
      type: object
      properties:
        userId: {type: string}
        account: {type: string}
        bundleId: {type: string}
        sessionId: {type: string}
        deviceLock: {type: boolean}
        contact: {anyOf: [{type: string}, {type: 'null'}]}
        recoveryCodesLeft: {type: integer}
        roles: {type: array, items: {type: string}}
        amr: {description: How the session was made (RFC 8176)., type: array, items: {type: string}}
        needsFactor: {description: The session can do little but set up a factor., type: boolean}
        hasPassword: {type: boolean}
        nameFollowsContact: {description: Whether a new contact renames the account., type: boolean}
        recoveryCodesId: {description: Changes when they are replaced., anyOf: [{type: string}, {type: 'null'}], default: null}
        needsTerms: {description: The app's present terms have not been accepted., type: boolean, default: false}
      required:
      - userId
      - account
      - bundleId
      - sessionId
      - deviceLock
      - contact
      - recoveryCodesLeft
      - roles
      - amr
      - needsFactor
      - hasPassword
      - nameFollowsContact
    ProfileChange:
      type: object
      properties: {profile: {description: The fields to change. Null removes one., type: object}}
      required: [profile]
    Refresh:
      type: object
      properties:
        refreshToken: {type: string}
        jwt: {description: Whether to add a JWT for the app's backends., type: boolean, default: false}
      required: [refreshToken]
    Registered:
      type: object
      properties:
        userId: {description: Random and permanent. Key your own data by it., type: string}
        salt: {type: string}
      required: [userId, salt]
    Registration:
      type: object
      properties:
        account: {description: 'The account''s name, as the user typed it.', type: string}
        bundleId:
          description: The app. Needed unless the stack has only one.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        code: {description: The code that was sent to the name., anyOf: [{type: string}, {type: 'null'}], default: null}
        language:
          description: For messages, such as zh. It wins over Accept-Language.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        profile:
          description: With each of the app's signUpFields.
          anyOf: [{type: object}, {type: 'null'}]
          default: null
        acceptTerms:
          description: The app's termsVersion, if it has one.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: [account]
    Removal:
      type: object
      properties:
        id: {type: string}
        type: {enum: [link, passkey, recoveryCodes, totp]}
        name: {anyOf: [{type: string}, {type: 'null'}]}
        createdAt: {anyOf: [{type: integer}, {type: 'null'}], default: null}
        keepable: {type: boolean, default: true}
      required: [id, type, name]
    Reset:
      type: object
      properties:
        dryRun: {description: Only list `removes`. It needs no proof or credential., type: boolean, default: false}
        keep: {description: Ids from `removes` to spare., type: array, items: {type: string}, default: []}
        account: {description: 'The account''s name, as the user typed it.', type: string}
        bundleId:
          description: The app. Needed unless the stack has only one.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        ticket: {description: 'From /verifyCode for the purpose reset, or an invitation.', type: string}
        deviceTicket:
          description: For the purpose device, where a sent code alone is not enough.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: [account, ticket]
    SaltReply:
      type: object
      properties:
        scheme: {type: string}
        salt: {description: In hex., type: string}
        kdf: {description: For signed-time., anyOf: [{$ref: '#/components/schemas/Kdf'}, {type: 'null'}], default: null}
        utcOffset:
          description: 'For hmac-time: the zone of a proof''s minute.'
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        migrationKey:
          description: A public JWK to seal the password to, for /migrate.
          anyOf: [{type: object, additionalProperties: {type: string}}, {type: 'null'}]
          default: null
      required: [scheme, salt]
    SaltRequest:
      type: object
      properties:
        account: {description: 'The account''s name, as the user typed it.', type: string}
        bundleId:
          description: The app. Needed unless the stack has only one.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        ticket:
          description: From /verifyCode, to pass device lock.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: [account]
    SessionList:
      type: object
      properties:
        sessions: {type: array, items: {$ref: '#/components/schemas/LiveSession'}}
        incomplete: {description: Older sessions lay behind dead ones. Ask again., type: boolean, default: false}
        more: {description: There are older sessions than these., type: boolean, default: false}
      required: [sessions]
    SignUps:
      type: object
      properties: {day: {description: 'In UTC, as 2026-12-25.', type: string}, count: {type: integer}}
      required: [day, count]
    SignedTimeCredential:
      type: object
      properties:
        salt: {description: 16 random bytes., pattern: '^[0-9a-fA-F]{32}$', type: string}
        publicKey: {description: 'The Ed25519 key that the password gives, in base64url.', type: string}
        kdf: {anyOf: [{$ref: '#/components/schemas/Kdf'}, {type: 'null'}], default: null}
      required: [salt, publicKey]
    SignedTimeProof:
      type: object
      properties: {proof: {description: 'A JWS of this URL and moment, signed with the password''s key.', type: string}}
      required: [proof]
    StartRequest:
      type: object
      properties:
        provider: {description: Its id in the app's settings., type: string}
        bundleId: {anyOf: [{type: string}, {type: 'null'}], default: null}
        purpose: {description: '`link` and `confirm` need a token.', enum: [confirm, link, login], default: login}
        returnTo:
          description: The stack's page, or one of `return_uris`.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        native: {description: For a phone's own login sheet., type: boolean, default: false}
        inWeChat: {description: Whether the browser is WeChat's own., type: boolean, default: false}
      required: [provider]
    Started:
      type: object
      properties:
        url: {description: Where to send the browser., anyOf: [{type: string}, {type: 'null'}], default: null}
        nonce:
          description: 'With `native`: for the ID token, good once.'
          anyOf: [{type: string}, {type: 'null'}]
          default: null
      required: []
    Tokens:
      type: object
      properties:
        userId: {type: string}
        sessionId: {type: string}
        token: {type: string}
        tokenType: {enum: [Bearer, DPoP]}
        expiresAt: {type: integer}
        refreshToken: {type: string}
        jwt: {anyOf: [{type: string}, {type: 'null'}], default: null}
        jwtExpiresAt: {anyOf: [{type: integer}, {type: 'null'}], default: null}
        needsFactor: {description: The session can do little but set up a factor., type: boolean, default: false}
        created: {description: This login made the account., type: boolean, default: false}
      required: [userId, sessionId, token, tokenType, expiresAt, refreshToken]
    TotpConfirmation:
      type: object
      properties:
        code:
          anyOf: [{description: Spaces and punctuation are ignored., maxLength: 128, type: string}, {type: 'null'}]
          default: null
        dryRun: {description: Only list `removes`. It needs no proof or credential., type: boolean, default: false}
        keep: {description: Ids from `removes` to spare., type: array, items: {type: string}, default: []}
      required: []
    TotpSet:
      type: object
      properties:
        removes:
          description: What goes as a side effect.
          anyOf: [{type: array, items: {$ref: '#/components/schemas/Removal'}}, {type: 'null'}]
          default: null
        recoveryCodes: {description: They replace any that were not kept., type: array, items: {type: string}}
        recoveryCodesId: {anyOf: [{type: string}, {type: 'null'}], default: null}
        recoveryCodesVoided: {description: 'They went, and none were made.', type: boolean, default: false}
        factorId: {type: string}
      required: [recoveryCodes, factorId]
    TotpStarted:
      type: object
      properties:
        secret: {description: 'In base 32, for typing in.', type: string}
        uri: {description: 'An otpauth: URI, for a QR code.', type: string}
      required: [secret, uri]
    Undone:
      type: object
      properties: {step: {enum: [invitation, limits, notice, revocation, rows, tidying]}, text: {type: string}}
      required: [step, text]
    UserChanges:
      type: object
      properties:
        profile: {description: Merged in. Null removes a key., anyOf: [{type: object}, {type: 'null'}]}
        metadata: {description: Merged in. Null removes a key., anyOf: [{type: object}, {type: 'null'}]}
        roles: {description: All of them., anyOf: [{type: array, items: {type: string}}, {type: 'null'}]}
        disabled: {anyOf: [{type: boolean}, {type: 'null'}]}
      required: []
      additionalProperties: false
    UserDevice:
      type: object
      properties:
        deviceId: {type: string}
        deviceName: {anyOf: [{type: string}, {type: 'null'}]}
        createdAt: {type: integer}
      required: [deviceId, deviceName, createdAt]
    UserInvitation:
      type: object
      properties: {language: {description: Of the account's messages., anyOf: [{type: string}, {type: 'null'}]}}
      required: []
      additionalProperties: false
    UserLink:
      type: object
      properties:
        linkId: {type: string}
        provider: {type: string}
        name: {type: string}
        email: {anyOf: [{type: string}, {type: 'null'}]}
        createdAt: {type: integer}
      required: [linkId, provider, name, email, createdAt]
    UserList:
      type: object
      properties:
        users: {type: array, items: {$ref: '#/components/schemas/UserSummary'}}
        cursor:
          description: A page may be short or empty. Go on until this is null.
          anyOf: [{type: string}, {type: 'null'}]
        incomplete: {description: Older accounts are missing until `saltgate admin upgrade`., type: boolean, default: false}
      required: [users, cursor]
    UserRecovery:
      type: object
      properties:
        language: {description: Of the account's messages., anyOf: [{type: string}, {type: 'null'}]}
        contact: {description: The owner's. Whoever reads it gets the account., type: string}
      required: [contact]
      additionalProperties: false
    UserSession:
      type: object
      properties:
        sessionId: {type: string}
        deviceId: {anyOf: [{type: string}, {type: 'null'}]}
        deviceName: {anyOf: [{type: string}, {type: 'null'}]}
        clientId: {anyOf: [{type: string}, {type: 'null'}]}
        createdAt: {type: integer}
      required: [sessionId, deviceId, deviceName, clientId, createdAt]
    UserSummary:
      type: object
      properties:
        userId: {type: string}
        account: {description: Empty if it has no name., type: string}
        contact: {anyOf: [{type: string}, {type: 'null'}]}
        profile: {type: object}
        roles: {type: array, items: {type: string}}
        disabled: {type: boolean}
        createdAt: {type: integer}
        invited: {description: 'It has no password, and has never logged in.', type: boolean}
      required: [userId, account, contact, profile, roles, disabled, createdAt, invited]
    Verification:
      type: object
      properties:
        account: {description: 'The account''s name, as the user typed it.', type: string}
        bundleId:
          description: The app. Needed unless the stack has only one.
          anyOf: [{type: string}, {type: 'null'}]
          default: null
        purpose: {enum: [device, reset]}
        code: {description: Spaces and punctuation are ignored., maxLength: 128, type: string}
        method:
          description: Needed only for an authenticator app's code.
          anyOf: [{enum: [code, recoveryCode, totp]}, {type: 'null'}]
          default: null
      required: [account, purpose, code]
    Verified:
      type: object
      properties:
        ticket: {type: string}
        expiresAt: {type: integer}
        kdf:
          description: 'For a reset: the cost not to go below.'
          anyOf: [{$ref: '#/components/schemas/Kdf'}, {type: 'null'}]
          default: null
      required: [ticket, expiresAt]
