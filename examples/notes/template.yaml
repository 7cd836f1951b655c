AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Private notes - an API of your own behind saltgate's authorizer

Parameters:
  SaltgateStack:
    Type: String
    Default: saltgate
    Description: The name of your saltgate stack, in this account and region
  SaltgateUrl:
    Type: String
    Description: That stack's output ApiUrl, which is the issuer of its JWTs
  BundleId:
    Type: String
    Description: The app whose users may keep notes
    AllowedPattern: '[A-Za-z0-9][\w.-]*'

Resources:
  Api:
    Type: AWS::Serverless::HttpApi
    Properties:
      AccessLogSettings:
        DestinationArn: !GetAtt AccessLogs.Arn
        Format: $context.requestId $context.routeKey $context.status $context.authorizer.userId
      StageVariables:
        saltgateApps: !Ref BundleId
      Auth:
        DefaultAuthorizer: Saltgate
        Authorizers:
          Saltgate:
            FunctionArn:
              Fn::ImportValue: !Sub ${SaltgateStack}-AuthorizerArn
            AuthorizerPayloadFormatVersion: "2.0"
            EnableSimpleResponses: true
            EnableFunctionDefaultPermissions: true
            Identity:
              Headers: [Authorization]
              ReauthorizeEvery: 0 # a cached answer would outlive a logout and let a proof be replayed
          # The gateway checks these by itself, with no call to saltgate.
          SaltgateJwt:
            IdentitySource: $request.header.Authorization
            JwtConfiguration:
              issuer: !Ref SaltgateUrl
              audience: [!Ref BundleId]

  NotesFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: src
      Handler: app.handler
      Runtime: python3.13
      Architectures: [arm64]
      MemorySize: 512
      Timeout: 120 # for a user with many notes to delete
      Environment:
        Variables:
          NOTES_TABLE: !Ref NotesTable
      Policies:
        - Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Resource: !GetAtt NotesTable.Arn
              Action: [dynamodb:DeleteItem, dynamodb:PutItem, dynamodb:Query]
      Events:
        List: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: GET, Path: /notes}}
        Add: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /notes}}
        Delete: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: DELETE, Path: "/notes/{noteId}"}}
        ListByJwt:
          Type: HttpApi
          Properties: {ApiId: !Ref Api, Method: GET, Path: /jwt/notes, Auth: {Authorizer: SaltgateJwt}}
        AccountDeleted:
          Type: EventBridgeRule
          Properties:
            Pattern:
              source: [saltgate]
              detail-type: [account.deleted]
              detail: {bundleId: [!Ref BundleId]}

  NotesTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: Delete # an example leaves nothing behind; a real app would Retain
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions:
        - {AttributeName: userId, AttributeType: S}
        - {AttributeName: noteId, AttributeType: S}
      KeySchema:
        - {AttributeName: userId, KeyType: HASH}
        - {AttributeName: noteId, KeyType: RANGE}
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}

  AccessLogs:
    Type: AWS::Logs::LogGroup
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties:
      RetentionInDays: 30

Outputs:
  NotesUrl:
    Value: !Sub https://${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}
