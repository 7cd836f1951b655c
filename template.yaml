AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: saltgate - registration, login and tokens for mobile and web apps

Parameters:
  Apps:
    Type: String
    Default: ""
    Description: >-
      The apps that are not in saltgate.toml, each with its scheme (signed-time unless named), as in
      com.example.app,com.example.old:hmac-time
    MaxLength: 2000 # Lambda allows 4 KB for all variables
    # The look-ahead refuses an app that is named twice.
    AllowedPattern: '(?:(?!(?:.*, ?)?([\w.-]+)(?::[a-z-]+)?,(?:.*,)? ?\1(?:[:,]|$))[A-Za-z0-9][\w.-]*(?::(?:signed|hmac)-time)?(?:, ?[A-Za-z0-9][\w.-]*(?::(?:signed|hmac)-time)?)*)?'
    ConstraintDescription: must name each app once, as in com.example.app,com.example.old:hmac-time
  PublicUrl:
    Type: String
    Default: ""
    Description: The URL that clients call, if it is not the API's own (a custom domain, a proxy)
    MaxLength: 500
    AllowedPattern: '((https://[A-Za-z0-9]([A-Za-z0-9.-]*[A-Za-z0-9])?|http://(127\.0\.0\.1|localhost))(:([1-5]?\d{1,4}|6[0-4]\d{3}|65[0-4]\d\d|655[0-2]\d|6553[0-5]))?(/[\w.~-]+)*/?)?'
    ConstraintDescription: must be empty or a URL like https://api.example.com/auth
  CorsOrigins:
    Type: String
    Default: ""
    Description: The origins of the web apps that may call the API, or * for all
    MaxLength: 2000
    AllowedPattern: '(\*|https?://[a-z0-9]([a-z0-9.-]*[a-z0-9])?(:\d{1,5})?(, ?https?://[a-z0-9]([a-z0-9.-]*[a-z0-9])?(:\d{1,5})?)*)?'
    ConstraintDescription: must be empty, * or origins like https://app.example.com, in lower case with no path
  EmailSender:
    Type: String
    Default: ""
    Description: The address that codes come from, verified in SES; empty turns e-mail off
    MaxLength: 254
    AllowedPattern: '([\w.+-]+@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+)?'
    ConstraintDescription: must be empty or a bare ASCII address like no-reply@example.com
  SmsCountryCodes:
    Type: String
    Default: ""
    Description: The calling codes that text messages may go to (1,44), or * for all; empty turns them off
    MaxLength: 500
    AllowedPattern: '(\*|\+?[1-9]\d{0,2}(, ?\+?[1-9]\d{0,2})*)?'
    ConstraintDescription: must be empty, * or a list of calling codes like 1,44
  HmacUtcOffset:
    Type: String
    Default: "+00:00"
    Description: The time zone of the minute in hmac-time proofs
    AllowedPattern: '[+-](0\d|1[0-4]):[0-5]\d'
    ConstraintDescription: must be an offset like +08:00
  # Strings, because the type Number would let 0.5 through to the functions.
  TokenSeconds:
    Type: String
    Default: "3600"
    Description: How long a token works
    AllowedPattern: '[1-9]\d{0,9}'
    ConstraintDescription: must be a whole number above 0
  SessionIdleSeconds:
    Type: String
    Default: "2592000"
    Description: How long a session lives after its last refresh
    AllowedPattern: '[1-9]\d{0,9}'
    ConstraintDescription: must be a whole number above 0
  SessionMaxSeconds:
    Type: String
    Default: "15552000"
    Description: How long a session lives at most
    AllowedPattern: '[1-9]\d{0,9}'
    ConstraintDescription: must be a whole number above 0
  RefreshGraceSeconds:
    Type: String
    Default: "60"
    Description: How long a Bearer session's replaced refresh token gives the same answer again
    AllowedPattern: '\d{1,10}'
    ConstraintDescription: must be a whole number
  CodeSeconds:
    Type: String
    Default: "300"
    Description: How long a code or a ticket works
    AllowedPattern: '[1-9]\d{0,9}'
    ConstraintDescription: must be a whole number above 0
  CodeResendSeconds:
    Type: String
    Default: "60"
    Description: The pause between two codes for one purpose
    AllowedPattern: '\d{1,10}'
    ConstraintDescription: must be a whole number
  AddressLimit:
    Type: String
    Default: "100"
    Description: Registrations, failures and code requests from one address in 10 minutes
    AllowedPattern: '[1-9]\d{0,9}'
    ConstraintDescription: must be a whole number above 0
  RouteRateLimit:
    Type: Number
    Default: 500
    Description: Requests a second that the gateway lets through to each route
    MinValue: 1
    MaxValue: 1000000
  RouteBurstLimit:
    Type: Number
    Default: 500
    Description: Requests that may reach a route at once; at most the account's quota, 5000 at first
    MinValue: 1
    MaxValue: 1000000
  SigningKeys:
    Type: String
    Default: a
    Description: >-
      The KMS keys for JWTs. The first signs and all are published, so deploying a,b then b,a
      then b replaces the key. With none there are no JWTs and no OpenID Connect.
    AllowedValues: [a, "a,b", "b,a", b, none]
  MigrateMemory:
    Type: String
    Default: ""
    Description: >-
      The memory of /migrate in MB. Empty is 512, the most that a new AWS account may allow. An app
      that migrates wants 1769, a whole CPU, and `make deploy` sets that by itself.
    AllowedValues: ["", "512", "1024", "1769", "3008"]
  Webhooks:
    Type: String
    Default: "off"
    Description: >-
      Whether Lambda polls the webhooks' queue, which costs requests even while it is empty.
      `make deploy` turns it on when an app has a webhook or a back-channel logout.
    AllowedValues: ["off", "on"]
  Architecture:
    Type: String
    Default: arm64
    Description: arm64 costs less; x86_64 suits `sam local` on an Intel or AMD machine
    AllowedValues: [arm64, x86_64]
  LogRetentionDays:
    Type: Number
    Default: 90
    Description: How long the audit and access logs are kept
    AllowedValues: [1, 3, 5, 7, 14, 30, 60, 90, 120, 150, 180, 365, 400, 545, 731, 1096, 1827, 3653]
  AlarmTopicArn:
    Type: String
    Default: ""
    Description: An SNS topic of yours that the alarms notify
    AllowedPattern: '(arn:aws[a-z-]*:sns:[a-z0-9-]+:\d{12}:[\w-]{1,256})?'
    ConstraintDescription: must be empty or the ARN of an SNS topic

Conditions:
  IsArm: !Equals [!Ref Architecture, arm64]
  IsX86: !Equals [!Ref Architecture, x86_64]
  HasPublicUrl: !Not [!Equals [!Ref PublicUrl, ""]]
  HasCorsOrigins: !Not [!Equals [!Ref CorsOrigins, ""]]
  SendsTexts: !Not [!Equals [!Ref SmsCountryCodes, ""]]
  HasAlarmTopic: !Not [!Equals [!Ref AlarmTopicArn, ""]]
  HasMigrateMemory: !Not [!Equals [!Ref MigrateMemory, ""]]
  SendsWebhooks: !Equals [!Ref Webhooks, "on"]
  OnlyKeyA: !Equals [!Ref SigningKeys, a]
  OnlyKeyB: !Equals [!Ref SigningKeys, b]
  KeysAB: !Equals [!Ref SigningKeys, "a,b"]
  KeysBA: !Equals [!Ref SigningKeys, "b,a"]
  HasKeyA: !Or [!Condition OnlyKeyA, !Condition KeysAB, !Condition KeysBA]
  HasKeyB: !Or [!Condition OnlyKeyB, !Condition KeysAB, !Condition KeysBA]
  HasKey: !Or [!Condition HasKeyA, !Condition HasKeyB]
  InChina: !Equals [!Ref AWS::Partition, aws-cn]
  InGovCloud: !Equals [!Ref AWS::Partition, aws-us-gov]

Globals:
  Function:
    Runtime: python3.13
    Architectures: [!Ref Architecture]
    Layers: [!If [IsArm, !Ref AuthLayerArm64, !Ref AuthLayerX86]]
    Handler: app.handler
    MemorySize: 512 # for the share of a CPU that comes with it
    Timeout: 20
    LoggingConfig:
      LogGroup: !Ref FunctionLogs
    Environment:
      Variables:
        APPS: !Ref Apps
        PUBLIC_URL: !Ref PublicUrl
        HMAC_UTC_OFFSET: !Ref HmacUtcOffset
        TOKEN_SECONDS: !Ref TokenSeconds
        SESSION_IDLE_SECONDS: !Ref SessionIdleSeconds
        SESSION_MAX_SECONDS: !Ref SessionMaxSeconds
        REFRESH_GRACE_SECONDS: !Ref RefreshGraceSeconds
        CODE_SECONDS: !Ref CodeSeconds
        CODE_RESEND_SECONDS: !Ref CodeResendSeconds
        ADDRESS_LIMIT: !Ref AddressLimit
        EMAIL_SENDER: !Ref EmailSender
        SMS_COUNTRY_CODES: !Ref SmsCountryCodes
        USERS_TABLE: !Ref UsersTable
        SALTS_TABLE: !Ref SaltsTable
        ROWS_TABLE: !Ref RowsTable
        TOKENS_TABLE: !Ref TokensTable
        TRANSIENT_TABLE: !Ref TransientTable
        KEY_SECRET: !Ref KeySecret
        STACK_NAME: !Ref AWS::StackName
        SIGNING_KEYS: !If
          - HasKeyA
          - !If
            - HasKeyB
            - !If [KeysAB, !Sub "${SigningKeyA},${SigningKeyB}", !Sub "${SigningKeyB},${SigningKeyA}"]
            - !Ref SigningKeyA
          - !If [HasKeyB, !Ref SigningKeyB, ""]
        # `sam local --env-vars` sets only what is named here. A deployed function does not get it.
        AWS_ENDPOINT_URL: !Ref AWS::NoValue

Resources:
  Api:
    Type: AWS::Serverless::HttpApi
    Properties:
      CorsConfiguration: !If
        - HasCorsOrigins
        - AllowOrigins: !Split [",", !Join ["", !Split [" ", !Ref CorsOrigins]]]
          AllowMethods: [GET, POST, PATCH, DELETE]
          AllowHeaders: [authorization, content-type, dpop]
          ExposeHeaders: [date, retry-after, www-authenticate]
          MaxAge: 7200
        - !Ref AWS::NoValue
      DefaultRouteSettings:
        ThrottlingRateLimit: !Ref RouteRateLimit
        ThrottlingBurstLimit: !Ref RouteBurstLimit
      AccessLogSettings:
        DestinationArn: !GetAtt AccessLogs.Arn
        # No path, query string, address or user agent: an hmac-time GET has the password in its URL.
        Format: >-
          {"requestId": "$context.requestId", "time": "$context.requestTimeEpoch",
          "route": "$context.routeKey", "status": "$context.status",
          "latency": "$context.responseLatency", "error": "$context.error.responseType",
          "functionRequestId": "$context.integration.requestId"}

  # One for each architecture, so that what `sam build` made fits whichever is then deployed.
  AuthLayerArm64:
    Type: AWS::Serverless::LayerVersion
    Condition: IsArm
    Metadata: {BuildMethod: makefile, BuildArchitecture: arm64}
    Properties:
      LayerName: !Sub ${AWS::StackName}-auth-arm64
      ContentUri: layers/auth
      RetentionPolicy: Delete
      CompatibleRuntimes: [python3.13]
      CompatibleArchitectures: [arm64]

  AuthLayerX86:
    Type: AWS::Serverless::LayerVersion
    Condition: IsX86
    Metadata: {BuildMethod: makefile, BuildArchitecture: x86_64}
    Properties:
      LayerName: !Sub ${AWS::StackName}-auth-x86_64
      ContentUri: layers/auth
      RetentionPolicy: Delete
      CompatibleRuntimes: [python3.13]
      CompatibleArchitectures: [x86_64]

  # ---- Functions. tests/heavy/test_permissions.py holds each policy to the calls that are made.

  RegisterFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/register
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /register}}
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /register}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref ReadAccountPolicy
        - !Ref CountGuessesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:ConditionCheckItem, dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt SaltsTable.Arn
              Action: [dynamodb:ConditionCheckItem, dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:PutItem]

  GetSaltFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/get_salt
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /getSalt}}
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /getSalt}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref ReadAccountPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:UpdateItem]

  LoginFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/login
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /login}}
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /login}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref ReadAccountPolicy
        - !Ref CountGuessesPolicy
        - !Ref TidySessionsPolicy
        - !If [HasKey, !Ref SignTokensPolicy, !Ref AWS::NoValue]
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:ConditionCheckItem, dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow # a first login by a code or a provider makes the account
              Resource: !GetAtt SaltsTable.Arn
              Action: [dynamodb:ConditionCheckItem, dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem]

  StartProviderFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/start_provider
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /startProvider}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy

  CallbackFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/callback
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: "/callback/{provider}"}}
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: "/callback/{provider}"}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref ReadAccountPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:BatchGetItem]

  MeFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/me
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /me}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy

  GetProfileFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/get_profile
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /profile}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem]

  SetProfileFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/set_profile
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /profile}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:ConditionCheckItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:ConditionCheckItem]
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem]

  AcceptTermsFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/accept_terms
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /acceptTerms}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:ConditionCheckItem, dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:ConditionCheckItem]

  MyDataFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/my_data
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /myData}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:Query]
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:Query]

  LogoutFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/logout
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /logout}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - !Ref TidySessionsPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:ConditionCheckItem, dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:ConditionCheckItem, dynamodb:DeleteItem]

  RefreshFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/refresh
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /refresh}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - !Ref AddLookupsPolicy
        - !If [HasKey, !Ref SignTokensPolicy, !Ref AWS::NoValue]
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:DeleteItem, dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem]

  SessionsFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/sessions
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /sessions}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - !Ref TidySessionsPolicy

  ChangePasswordFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/change_password
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /changePassword}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - !Ref CheckPasswordPolicy
        - !Ref DropLookupsPolicy
        - !Ref TidySessionsPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt SaltsTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:PutItem]

  DeleteAccountFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/delete_account
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /deleteAccount}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - !Ref CheckPasswordPolicy
        - !Ref TidySessionsPolicy
        - !Ref AddLookupsPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:DeleteItem]
            - Effect: Allow
              Resource: !GetAtt SaltsTable.Arn
              Action: [dynamodb:DeleteItem]
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:BatchWriteItem, dynamodb:Query]
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:DeleteItem, dynamodb:Query]

  SendCodeFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/send_code
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /sendCode}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:UpdateItem]

  SetContactFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/set_contact
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /setContact}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - !Ref CheckPasswordPolicy
        - !Ref DropLookupsPolicy
        - !Ref TidySessionsPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt SaltsTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem]

  VerifyCodeFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/verify_code
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /verifyCode}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref ReadAccountPolicy
        - !Ref CountGuessesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:PutItem]

  ResetPasswordFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/reset_password
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /resetPassword}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref ReadAccountPolicy
        - !Ref DropLookupsPolicy
        - !Ref TidySessionsPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt SaltsTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:DeleteItem, dynamodb:UpdateItem]

  SetDeviceLockFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/set_device_lock
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /setDeviceLock}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - !Ref CheckPasswordPolicy
        - !Ref TidySessionsPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:PutItem]

  DevicesFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/devices
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /devices}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy

  RemoveDeviceFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/remove_device
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /removeDevice}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - !Ref CheckPasswordPolicy
        - !Ref DropLookupsPolicy
        - !Ref TidySessionsPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:PutItem]

  AuthorizerFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/authorizer
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem]

  AppFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/app
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /app}}
      Policies:
        - !Ref SettingsPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:PutItem]

  PageFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/page
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /}}
        Console: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /console}}
        File: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: "/page/{file}"}}
        Stray: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: "/{stray+}"}}
      Policies:
        - !Ref SettingsPolicy

  StartTotpFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/start_totp
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /startTotp}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy

  SetTotpFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/set_totp
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /setTotp}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - !Ref CheckPasswordPolicy
        - !Ref TidySessionsPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:PutItem]

  PasskeyOptionsFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/passkey_options
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /passkeyOptions}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy

  AddPasskeyFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/add_passkey
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /addPasskey}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - !Ref CheckPasswordPolicy
        - !Ref TidySessionsPolicy
        - !Ref AddLookupsPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:PutItem]

  FactorsFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/factors
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /factors}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy

  RemoveFactorFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/remove_factor
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /removeFactor}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - !Ref CheckPasswordPolicy
        - !Ref DropLookupsPolicy
        - !Ref TidySessionsPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:PutItem]

  LinksFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/links
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /links}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy

  AddLinkFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/add_link
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /addLink}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - !Ref CheckPasswordPolicy
        - !Ref AddLookupsPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:PutItem]

  RemoveLinkFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/remove_link
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /removeLink}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - !Ref CheckPasswordPolicy
        - !Ref DropLookupsPolicy
        - !Ref TidySessionsPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:PutItem]

  ConfirmFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/confirm
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /confirm}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - !Ref CountGuessesPolicy

  MigrateFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/migrate
      MemorySize: !If [HasMigrateMemory, !Ref MigrateMemory, 512]
      Timeout: 29
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /migrate}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref ReadAccountPolicy
        - !Ref CountGuessesPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt SaltsTable.Arn
              Action: [dynamodb:PutItem]

  DiscoveryFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/discovery
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /.well-known/openid-configuration}}
        Rfc8414: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /.well-known/oauth-authorization-server}}
        WithBasePath: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: "/.well-known/oauth-authorization-server/{basePath+}"}}

  JwksFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/jwks
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /.well-known/jwks.json}}
      Policies:
        - !Ref ReadPublicKeysPolicy

  IntrospectFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/introspect
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /introspect}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - !Ref ReadPublicKeysPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem]

  AuthorizeFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/authorize
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /authorize}}
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /authorize}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref ReadPublicKeysPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:UpdateItem]

  ApproveFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/approve
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /approve}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - !Ref AddLookupsPolicy
        - !Ref ReadPublicKeysPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:ConditionCheckItem, dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:ConditionCheckItem]
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:ConditionCheckItem, dynamodb:UpdateItem]
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem]

  TokenFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/token
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /token}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref KeepRecordsPolicy
        - !Ref CheckTokenPolicy
        - !If [HasKey, !Ref SignTokensPolicy, !Ref AWS::NoValue]
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:ConditionCheckItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:ConditionCheckItem, dynamodb:DeleteItem, dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:DeleteItem]
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem]

  UserinfoFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/userinfo
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /userinfo}}
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /userinfo}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - !Ref ReadPublicKeysPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem]

  RevokeFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/revoke
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /revoke}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref ReadPublicKeysPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:BatchGetItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:DeleteItem]
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:PutItem]

  EndSessionFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/end_session
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /endSession}}
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /endSession}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref ReadPublicKeysPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:BatchGetItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:DeleteItem]
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:PutItem]

  DeviceAuthorizationFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/device_authorization
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /deviceAuthorization}}
      Policies:
        - !Ref SettingsPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:UpdateItem]

  DeviceFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/device
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /device}}
      Policies:
        - !Ref SettingsPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:ConditionCheckItem, dynamodb:PutItem]

  RegisterClientFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/register_client
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /registerClient}}
      Policies:
        - !Ref SettingsPolicy

  ConsentsFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/consents
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /consents}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem]

  RemoveConsentFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/remove_consent
      Events:
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /removeConsent}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - !Ref KeepRecordsPolicy
        - !Ref TidySessionsPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:ConditionCheckItem, dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt TokensTable.Arn
              Action: [dynamodb:ConditionCheckItem]
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:DeleteItem]

  HistoryFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/history
      Events:
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: "/history"}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:Query]

  # It may scan no table. Whichever function gave the token has written the keys' check value.
  ManageUsersFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/manage_users
      Events:
        List: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: "/manage/users"}}
        Create: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: "/manage/users"}}
        Get: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: "/manage/users/{userId}"}}
        Update: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: PATCH, Path: "/manage/users/{userId}"}}
        Delete: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: DELETE, Path: "/manage/users/{userId}"}}
        History: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: "/manage/users/{userId}/history"}}
        EndSessions: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: "/manage/users/{userId}/endSessions"}}
        ClearLimits: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: "/manage/users/{userId}/clearLimits"}}
        Invite: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: "/manage/users/{userId}/invite"}}
        LiftLock: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: "/manage/users/{userId}/liftLock"}}
        Recover: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: "/manage/users/{userId}/recover"}}
      Policies:
        - !Ref CheckTokenPolicy
        - !Ref ReadPublicKeysPolicy
        - !Ref KeepRecordsPolicy
        - !Ref TidySessionsPolicy
        - !Ref SendMessagesPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt UsersTable.Arn
              Action: [dynamodb:DeleteItem, dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt SaltsTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:ConditionCheckItem, dynamodb:DeleteItem, dynamodb:PutItem]
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:DeleteItem, dynamodb:PutItem, dynamodb:Query]
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action:
                - dynamodb:BatchGetItem
                - dynamodb:BatchWriteItem
                - dynamodb:DeleteItem
                - dynamodb:Query
            - Effect: Allow
              Resource: !GetAtt KeySecret.Id
              Action: [secretsmanager:GetSecretValue]

  ManageAppFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/manage_app
      Events:
        Me: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: "/manage/me"}}
        Overview: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: "/manage/overview"}}
        App: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: "/manage/app"}}
        Webhooks: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: "/manage/webhooks"}}
      Policies:
        - !Ref SettingsPolicy
        - !Ref CheckTokenPolicy
        - !Ref ReadPublicKeysPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt RowsTable.Arn
              Action: [dynamodb:Query]
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:Scan]

  EventsFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/events
      Timeout: 60
      Environment:
        Variables: {DELIVERY_QUEUE: !Ref DeliveryQueue}
      Policies:
        - !Ref SettingsPolicy
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt TransientTable.StreamArn
              Action: [dynamodb:DescribeStream, dynamodb:GetRecords, dynamodb:GetShardIterator]
            - Effect: Allow
              Resource: "*" # this action takes no other
              Action: [dynamodb:ListStreams]
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:BatchWriteItem, dynamodb:PutItem, dynamodb:Scan]
            - Effect: Allow
              Resource: !GetAtt DeliveryQueue.Arn
              Action: [sqs:SendMessage]
            - Effect: Allow
              Resource: !Sub arn:${AWS::Partition}:events:${AWS::Region}:${AWS::AccountId}:event-bus/default
              Action: [events:PutEvents]

  # Not an event of the function: SAM would then let it read every stream in the account.
  EventsStream:
    Type: AWS::Lambda::EventSourceMapping
    Properties:
      FunctionName: !Ref EventsFunction
      EventSourceArn: !GetAtt TransientTable.StreamArn
      StartingPosition: TRIM_HORIZON
      BatchSize: 100
      # Lambda tries a failed record again until the stream drops it, a day later.
      FunctionResponseTypes: [ReportBatchItemFailures]
      FilterCriteria:
        Filters:
          - Pattern: '{"eventName": ["INSERT"], "dynamodb": {"Keys": {"sk": {"S": ["event"]}}}}'

  DeliveriesFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/deliveries
      Timeout: 60
      Environment:
        Variables: {DELIVERY_QUEUE: !Ref DeliveryQueue, DEAD_LETTER_QUEUE: !Ref DeadLetterQueue}
      Policies:
        - !Ref SettingsPolicy
        - !If [HasKey, !Ref SignTokensPolicy, !Ref AWS::NoValue]
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt DeliveryQueue.Arn
              Action: [sqs:DeleteMessage, sqs:GetQueueAttributes, sqs:ReceiveMessage]
            - Effect: Allow
              Resource: !GetAtt DeliveryQueue.Arn
              Action: [sqs:ChangeMessageVisibility]
            - Effect: Allow
              Resource: !GetAtt DeadLetterQueue.Arn
              Action: [sqs:SendMessage]
            - Effect: Allow
              Resource: !GetAtt TransientTable.Arn
              Action: [dynamodb:BatchGetItem, dynamodb:DeleteItem, dynamodb:PutItem]

  DeliveriesPoller:
    Type: AWS::Lambda::EventSourceMapping
    Condition: SendsWebhooks
    Properties:
      FunctionName: !Ref DeliveriesFunction
      EventSourceArn: !GetAtt DeliveryQueue.Arn
      BatchSize: 10
      FunctionResponseTypes: [ReportBatchItemFailures]
      # So that slow endpoints cannot take the concurrency that logins need.
      ScalingConfig: {MaximumConcurrency: 5}

  DeliveryQueue:
    Type: AWS::SQS::Queue
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties:
      MessageRetentionPeriod: 1209600
      VisibilityTimeout: 360
      SqsManagedSseEnabled: true
      # The function gives up after a day by itself. This is for when it cannot.
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetterQueue.Arn, maxReceiveCount: 240}

  DeadLetterQueue:
    Type: AWS::SQS::Queue
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties:
      MessageRetentionPeriod: 1209600
      SqsManagedSseEnabled: true

  # ---- What several functions may do. In IAM a transaction is the plain actions that it holds.

  # Read the keys and the apps' settings. Where the keys' check value is missing, test the keys on
  # a few accounts and write it.
  SettingsPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Resource: !GetAtt KeySecret.Id # its ARN
            Action: [secretsmanager:GetSecretValue]
          - Effect: Allow
            Resource: !GetAtt SaltsTable.Arn
            Action: [dynamodb:BatchGetItem, dynamodb:Scan]
          - Effect: Allow
            Resource: !GetAtt UsersTable.Arn
            Action: [dynamodb:Scan]
          - Effect: Allow
            Resource: !GetAtt SaltsTable.Arn
            Action: [dynamodb:PutItem]
            Condition:
              ForAllValues:StringEquals: {dynamodb:LeadingKeys: [check]}

  # The write marks a proof as used.
  ReadAccountPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Resource: !GetAtt UsersTable.Arn
            Action: [dynamodb:BatchGetItem]
          - Effect: Allow
            Resource: !GetAtt TransientTable.Arn
            Action: [dynamodb:PutItem]

  CheckTokenPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Resource: !GetAtt UsersTable.Arn
            Action: [dynamodb:BatchGetItem]
          - Effect: Allow
            Resource: !GetAtt TokensTable.Arn
            Action: [dynamodb:BatchGetItem]
          - Effect: Allow
            Resource: !GetAtt TransientTable.Arn
            Action: [dynamodb:PutItem]

  CountGuessesPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Resource: !GetAtt TransientTable.Arn
            Action:
              - dynamodb:BatchGetItem
              - dynamodb:ConditionCheckItem
              - dynamodb:DeleteItem
              - dynamodb:UpdateItem

  # Count guesses, and change an account only while the session that asks is live.
  CheckPasswordPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Resource: !GetAtt UsersTable.Arn
            Action: [dynamodb:ConditionCheckItem]
          - Effect: Allow
            Resource: !GetAtt TokensTable.Arn
            Action: [dynamodb:ConditionCheckItem]
          - Effect: Allow
            Resource: !GetAtt TransientTable.Arn
            Action:
              - dynamodb:BatchGetItem
              - dynamodb:ConditionCheckItem
              - dynamodb:DeleteItem
              - dynamodb:UpdateItem

  AddLookupsPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Resource: !GetAtt SaltsTable.Arn
            Action: [dynamodb:PutItem]
            Condition:
              ForAllValues:StringLike: {dynamodb:LeadingKeys: ["lookup#*"]}

  # For a link that goes.
  DropLookupsPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Resource: !GetAtt SaltsTable.Arn
            Action: [dynamodb:DeleteItem]
            Condition:
              ForAllValues:StringLike: {dynamodb:LeadingKeys: ["lookup#*"]}

  # The account's history, and its entry in the directory.
  KeepRecordsPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Resource: !GetAtt RowsTable.Arn
            Action: [dynamodb:UpdateItem]

  TidySessionsPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Resource: !GetAtt TokensTable.Arn
            Action: [dynamodb:BatchWriteItem, dynamodb:Query]

  # Any key: a public key is no secret, and so the right to read one outlasts its replacement.
  ReadPublicKeysPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Resource: !Sub arn:${AWS::Partition}:kms:${AWS::Region}:${AWS::AccountId}:key/*
            Action: [kms:GetPublicKey]

  SignTokensPolicy:
    Type: AWS::IAM::ManagedPolicy
    Condition: HasKey
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Resource:
              - !If [HasKeyA, !GetAtt SigningKeyA.Arn, !Ref AWS::NoValue]
              - !If [HasKeyB, !GetAtt SigningKeyB.Arn, !Ref AWS::NoValue]
            Action: [kms:Sign]

  SendMessagesPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          # Any identity: SES checks the sender's address or its domain, a default configuration
          # set, and in its sandbox the recipient too. The condition is what narrows this.
          - Effect: Allow
            Resource:
              - !Sub arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:identity/*
              - !Sub arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:configuration-set/*
            Action: [ses:SendEmail]
            Condition:
              StringEquals: {ses:FromAddress: !Ref EmailSender}
          # A phone number has no ARN, so this allows whatever is no topic or endpoint.
          - !If
            - SendsTexts
            - Effect: Allow
              NotResource: !Sub arn:${AWS::Partition}:sns:*:*:*
              Action: [sns:Publish]
            - !Ref AWS::NoValue
          # SNS hands a text message on to End User Messaging, in the caller's name.
          - !If
            - SendsTexts
            - Effect: Allow
              Resource: "*"
              Action: [sms-voice:SendTextMessage]
              Condition:
                StringEquals: {aws:CalledViaLast: sns.amazonaws.com}
            - !Ref AWS::NoValue

  # ---- Data. It outlives the stack: the tables are useless without the secret, and the reverse.

  # Retained even if creation fails, as a rollback would get stuck on a protected table.
  UsersTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: Retain
    UpdateReplacePolicy: Retain
    Properties:
      DeletionProtectionEnabled: true
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions: [{AttributeName: pk, AttributeType: S}]
      KeySchema: [{AttributeName: pk, KeyType: HASH}]
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}

  SaltsTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: Retain
    UpdateReplacePolicy: Retain
    Properties:
      DeletionProtectionEnabled: true
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions: [{AttributeName: pk, AttributeType: S}]
      KeySchema: [{AttributeName: pk, KeyType: HASH}]
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}

  RowsTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: Retain
    UpdateReplacePolicy: Retain
    Properties:
      DeletionProtectionEnabled: true
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions:
        - {AttributeName: pk, AttributeType: S}
        - {AttributeName: sk, AttributeType: S}
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]
      TimeToLiveSpecification: {AttributeName: expires, Enabled: true}
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}

  TokensTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: Retain
    UpdateReplacePolicy: Retain
    Properties:
      DeletionProtectionEnabled: true
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions:
        - {AttributeName: pk, AttributeType: S}
        - {AttributeName: sk, AttributeType: S}
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]
      TimeToLiveSpecification: {AttributeName: expires, Enabled: true}
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}

  TransientTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: Retain
    UpdateReplacePolicy: Retain
    Properties:
      DeletionProtectionEnabled: true
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions:
        - {AttributeName: pk, AttributeType: S}
        - {AttributeName: sk, AttributeType: S}
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]
      TimeToLiveSpecification: {AttributeName: expires, Enabled: true}
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      StreamSpecification: {StreamViewType: KEYS_ONLY}

  KeySecret:
    Type: AWS::SecretsManager::Secret
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      Description: The keys of a saltgate stack. Without them no account can be found or read.
      # Never edit this block: CloudFormation would generate a new root over the old one.
      GenerateSecretString:
        SecretStringTemplate: "{}"
        GenerateStringKey: root
        PasswordLength: 64
        ExcludePunctuation: true

  # ---- Signing keys. Nothing stored depends on them, so they go with the stack.

  SigningKeyA:
    Type: AWS::KMS::Key
    Condition: HasKeyA
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties:
      Description: !Sub Signs the JWTs of ${AWS::StackName} (key a)
      KeySpec: RSA_2048
      KeyUsage: SIGN_VERIFY
      PendingWindowInDays: 7

  SigningKeyB:
    Type: AWS::KMS::Key
    Condition: HasKeyB
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties:
      Description: !Sub Signs the JWTs of ${AWS::StackName} (key b)
      KeySpec: RSA_2048
      KeyUsage: SIGN_VERIFY
      PendingWindowInDays: 7

  # ---- Logs, alarms and the dashboard

  FunctionLogs:
    Type: AWS::Logs::LogGroup
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  AccessLogs:
    Type: AWS::Logs::LogGroup
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      # Each group outside /aws/vendedlogs/ is added to one policy of the account, which fills up.
      # The stack's id keeps the name free when a deleted stack has left its group behind.
      LogGroupName: !Sub
        - /aws/vendedlogs/${AWS::StackName}/access-${Id}
        - Id: !Select [2, !Split [/, !Ref AWS::StackId]]
      RetentionInDays: !Ref LogRetentionDays

  OutagesAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Storage is failing, and requests get 20001
      Namespace: saltgate
      MetricName: Outages
      Dimensions: [{Name: service, Value: !Ref AWS::StackName}]
      Threshold: 5
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopicArn], []]

  BugsAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A request got 20003; the function log has its id
      Namespace: saltgate
      MetricName: Bugs
      Dimensions: [{Name: service, Value: !Ref AWS::StackName}]
      Threshold: 1
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopicArn], []]

  DeliveryFailuresAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: SES or SNS is refusing messages
      Namespace: saltgate
      MetricName: DeliveryFailures
      Dimensions: [{Name: service, Value: !Ref AWS::StackName}]
      Threshold: 3
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopicArn], []]

  LoginFailuresAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Many wrong passwords; someone may be guessing
      Namespace: saltgate
      MetricName: LoginFailures
      Dimensions: [{Name: service, Value: !Ref AWS::StackName}]
      Threshold: 500
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopicArn], []]

  RefreshReuseAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Replaced refresh tokens are being used; some may be stolen
      Namespace: saltgate
      MetricName: RefreshReuse
      Dimensions: [{Name: service, Value: !Ref AWS::StackName}]
      Threshold: 5
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopicArn], []]

  ServerErrorsAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: The API answers 5xx, which includes functions that crash or time out
      Namespace: AWS/ApiGateway
      MetricName: 5xx
      Dimensions: [{Name: ApiId, Value: !Ref Api}]
      Threshold: 5
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopicArn], []]

  EventsDelayedAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Account events have waited 15 minutes for EventBridge; the stream keeps them a day
      Namespace: AWS/Lambda
      MetricName: IteratorAge
      Dimensions: [{Name: FunctionName, Value: !Ref EventsFunction}]
      Threshold: 900000
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopicArn], []]

  WebhooksFailedAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: SendsWebhooks
    Properties:
      AlarmDescription: A webhook failed for a day; see `saltgate admin webhooks`
      Namespace: AWS/SQS
      MetricName: ApproximateNumberOfMessagesVisible
      Dimensions: [{Name: QueueName, Value: !GetAtt DeadLetterQueue.QueueName}]
      Threshold: 1
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      # An idle queue stops reporting, though its messages are still there.
      TreatMissingData: ignore
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopicArn], []]

  Dashboard:
    Type: AWS::CloudWatch::Dashboard
    Properties:
      DashboardBody: !Sub |
        {"widgets": [
          {"type": "metric", "width": 12, "height": 6, "properties": {
            "title": "Logins", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
              ["saltgate", "Logins", "service", "${AWS::StackName}"],
              ["saltgate", "LoginFailures", "service", "${AWS::StackName}"],
              ["saltgate", "Throttles", "service", "${AWS::StackName}"],
              ["saltgate", "RefreshReuse", "service", "${AWS::StackName}"]]}},
          {"type": "metric", "width": 12, "height": 6, "properties": {
            "title": "Faults", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
              ["saltgate", "Outages", "service", "${AWS::StackName}"],
              ["saltgate", "Bugs", "service", "${AWS::StackName}"],
              ["saltgate", "DeliveryFailures", "service", "${AWS::StackName}"]]}},
          {"type": "metric", "width": 12, "height": 6, "properties": {
            "title": "Requests", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
              ["AWS/ApiGateway", "Count", "ApiId", "${Api}"],
              ["AWS/ApiGateway", "4xx", "ApiId", "${Api}"],
              ["AWS/ApiGateway", "5xx", "ApiId", "${Api}"]]}},
          {"type": "metric", "width": 12, "height": 6, "properties": {
            "title": "Latency, p99", "region": "${AWS::Region}", "stat": "p99", "metrics": [
              ["AWS/ApiGateway", "Latency", "ApiId", "${Api}"],
              ["AWS/ApiGateway", "IntegrationLatency", "ApiId", "${Api}"]]}},
          {"type": "metric", "width": 12, "height": 6, "properties": {
            "title": "Delay of events, ms", "region": "${AWS::Region}", "stat": "Maximum", "metrics": [
              ["AWS/Lambda", "IteratorAge", "FunctionName", "${EventsFunction}"]]}},
          {"type": "metric", "width": 12, "height": 6, "properties": {
            "title": "Webhooks", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
              ["saltgate", "WebhookFailures", "service", "${AWS::StackName}"],
              ["AWS/SQS", "ApproximateNumberOfMessagesVisible", "QueueName", "${DeadLetterQueue.QueueName}"]]}}
        ]}

Outputs:
  ApiUrl:
    Description: The URL to give clients
    Value: !If
      - HasPublicUrl
      - !Ref PublicUrl
      - !Sub https://${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}
  ApiId:
    Description: For mapping a custom domain to the stage $default
    Value: !Ref Api
  AuthorizerArn:
    Description: The Lambda authorizer for your own APIs
    Value: !GetAtt AuthorizerFunction.Arn
    Export:
      Name: !Sub ${AWS::StackName}-AuthorizerArn
  DashboardUrl:
    Description: Logins, faults and latency
    Value: !Sub
      - https://console.${Domain}/cloudwatch/home?region=${AWS::Region}#dashboards:name=${Dashboard}
      - Domain: !If [InChina, amazonaws.cn, !If [InGovCloud, amazonaws-us-gov.com, aws.amazon.com]]
  EventsFunctionName:
    Description: Sends account events to EventBridge
    Value: !Ref EventsFunction
  DeliveryQueueUrl:
    Description: Webhooks that wait to be sent
    Value: !Ref DeliveryQueue
  DeadLetterQueueUrl:
    Description: Webhooks that failed for a day
    Value: !Ref DeadLetterQueue
  FunctionLogGroup:
    Description: The audit lines and errors of every function
    Value: !Ref FunctionLogs
  KeySecretArn:
    Description: Back this up with the tables
    Value: !Ref KeySecret
  UsersTableName:
    Description: Accounts, with their devices
    Value: !Ref UsersTable
  SaltsTableName:
    Description: Each account's salt, the look-ups and the apps' settings
    Value: !Ref SaltsTable
  RowsTableName:
    Description: What belongs to an account, beside its own item
    Value: !Ref RowsTable
  TokensTableName:
    Description: Sessions
    Value: !Ref TokensTable
  TransientTableName:
    Description: Used proofs, counters, codes, tickets and unsent events
    Value: !Ref TransientTable
