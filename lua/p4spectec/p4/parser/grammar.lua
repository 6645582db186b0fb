-- The grammar of P4-16, with the standard's names, in the notation that notation.lua describes.
-- Its primitives and actions are in actions.lua.
--
-- Two rules keep parsing linear. Alternatives part ways before they reach anything recursive, and
-- a scope opens only once the parser cannot turn back.

local names_and_types = [=[
  name "a name"           = NAME ;
  nonTypeName "a name"    = NON_TYPE_NAME ;
  typeIdentifier "a type" = TYPE_NAME ;
  newTypeName             = name => declare_type ;
  typeName                = typeIdentifier | {topLevelName: '.' name:topLevelType} ;
  topLevelType "a type"   = TOP_LEVEL_TYPE_NAME ;
  prefixedNonTypeName     = nonTypeName | {topLevelName: '.' name:topLevelOther} ;
  topLevelOther "a name"  = TOP_LEVEL_NON_TYPE_NAME ;
  integer "an integer"    = INTEGER ;

  typeRef "a type" = (baseType | tupleType | listType | namedType) size... ~> array_of ;
  baseType = {baseType:
      keyword:($'bit' | $'int') width:~width?
    | keyword:($'bool' | $'error' | $'match_kind' | $'string')
    | keyword:$'varbit' width:width } ;
  width     = '<' (integer '>' | widthExpression '>') ;
  size      = ~'[' typeExpression ']' ;
  tupleType = {tupleType: 'tuple' elements:typeArguments} ;
  listType  = {listType: 'list' '<' element:typeArg '>'} ;
  namedType = typeName ~typeArguments? -> specialize ;

  -- A type that turns out to start an expression is read again; the expressions in it are not.
  typeExpression  = RECALLED | FIRST_TRY expression => remember ;
  widthExpression = RECALLED | FIRST_TRY nonGreater => remember ;

  -- A name that is no type yet may be a type parameter that is declared later: `T f<T>()`.
  typeOrVoid "a type"  = typeRef | {void: 'void'} | nonTypeName ;
  typeArg "a type"     = (realTypeArg | nonTypeName) => settle ;
  realTypeArg "a type" = typeRef | {void: 'void'} | dontCare ;
  dontCare             = {dontCare: '_'} ;
  typeArguments        = '<' typeArg,* '>' ;
  typeParameters       = '<' newTypeName,+ '>' ;
]=]

local expressions = [=[
  expression = operand (~binaryOperator operand)... (~'?' expression ':' expression)? => group ;
  -- In a width, `>` and `>>` are operators only between parentheses.
  nonGreater = operand (!('>' !'=') ~binaryOperator operand)... (~'?' expression ':' nonGreater)?
    => group ;
  binaryOperator = $'|+|' | $'|-|' | $'||' | $'&&' | $'==' | $'!=' | $'<=' | $'>=' | $'<<' | $'>>'
    | $'++' | $'<' | $'>' | $'|' | $'^' | $'&' | $'+' | $'-' | $'*' | $'/' | $'%' ;

  operand "an expression" = prefixed => settle | primary ~(selector | call)... ~> apply_suffix ;
  prefixed =
      {unary: operator:($'!' | $'~' | $'-' | $'+') operand:operand}
    | {cast: '(' type:typeRef ')' operand:operand} ;
  primary =
      prefixedNonTypeName
    | integer
    | '(' expression ')'
    | {boolean: text:($'true' | $'false')}
    | STRING
    | {struct: '{' &NAMED fields:kvPair,+ (',' defaults:$'...')? ','? '}'}
    | {tuple: '{' !NAMED elements:expression,* ','? '}'}
    | {errorMember: 'error' '.' member:name}
    | {typeMember: type:typeName '.' member:name}
    | {constructorCall: type:namedType arguments:arguments}
    | {this: 'this'}
    | {dots: '...'}
    | {invalid: '{#}'} ;
  kvPair = {kvPair: name:name '=' value:expression} ;

  selector =
      '.' name -> member
    | '[' expression (($':' | ~$'+' ':') expression)? ']' -> subscript ;
  -- `a < b` is a comparison, unless `b` starts a type.
  call = &('(' | '<' !(nonTypeName | '>')) methodCall ;
  methodCall = {call: type_arguments:~typeArguments? arguments:arguments} ;
  arguments = '(' argument,* ')' ;
  argument "an expression" =
    &NAMED {namedArgument: name:name '=' value:argumentValue} | argumentValue ;
  argumentValue "an expression" = expression | dontCare ;

  lvalue = (prefixedNonTypeName | {this: 'this'} | '(' lvalue ')' => settle) ~selector...
    ~> apply_suffix ;

  -- `(e)` is an expression, so a tuple is what does not read as one.
  keysetExpression "an expression" =
    simpleKeysetExpression | {tupleKeyset: '(' elements:simpleKeysetExpression,+ ')'} ;
  simpleKeysetExpression "an expression" =
    expression (~($'&&&' | $'..') expression)? -> set_of | {default: 'default'} | dontCare ;
]=]

local annotations = [=[
  annotations = ~annotation+ ;
  annotation = {annotation: '@' (pragma | name:name ~(unstructuredBody | structuredBody)?)} ;
  unstructuredBody = '(' (arguments:expression,* ')' | tokens:annotationTokens ')') ;
  annotationTokens = balancedTokens -> pack ;
  balancedTokens = (!('(' | ')') TOKEN space | $'(' balancedTokens $')')... ;
  structuredBody = '[' (&NAMED fields:kvPair,+ | !NAMED elements:expression,*) ','? ']' ;

  -- `@pragma name ...` is the older form of `@name(...)`, and ends with its line.
  pragma = PRAGMA name:{name: text:WORD} GAP
    (&LINE_END | &LONE_LITERAL arguments:((STRING | integer) -> pack) | tokens:(TOKEN GAP)+) space ;
]=]

local statements = [=[
  statement "a statement" =
    (blockStatement | commonStatement | jump ';' | switchStatement | forStatement) => settle ;
  statementOrDeclaration "a statement" = statement | variable ';' | constantDeclaration ;
  blockStatement = {block: ANNOTATED '{' OPEN statements:statementOrDeclaration* CLOSE '}'} ;

  parserStatement "a parser statement" =
    (parserBlockStatement | commonStatement) => settle | variable ';' | constantDeclaration ;
  parserBlockStatement = {block: ANNOTATED '{' OPEN statements:parserStatement* CLOSE '}'} ;

  commonStatement =
      {if: 'if' '(' condition:expression ')' yes:statement (~'else' no:statement)?}
    | assignmentOrCall ';'
    | {directApplication: type:namedType '.' 'apply' arguments:arguments ';'}
    | {empty: ';'} ;
  assignmentOrCall = lvalue (($'=' | ~compoundAssignment) expression | methodCall) -> statement ;
  compoundAssignment = $'+=' | $'-=' | $'*=' | $'/=' | $'%=' | $'|+|=' | $'|-|=' | $'<<=' | $'>>='
    | $'&=' | $'|=' | $'^=' ;
  jump = {return: 'return' value:expression?} | {exit: 'exit'}
    | {break: 'break'} | {continue: 'continue'} ;

  switchStatement = {switch: 'switch' '(' subject:expression ')' '{' cases:switchCase* '}'} ;
  switchCase = {switchCase: label:switchLabel ':' body:blockStatement?} ;
  switchLabel "a label" = {default: 'default'} | !('{' | '{#}' | '...') expression ;

  forStatement =
    {for: ANNOTATED HERE 'for' '(' OPEN (forCollection | forClauses) ')' body:statement CLOSE} ;
  forCollection = variable:({variable: ANNOTATED type:typeRef HERE name:name} 'in' => declare)
    collection:(expression (~$'..' expression)? -> set_of) ;
  forClauses =
    init:(variable | assignmentOrCall),* ';' condition:expression ';' update:assignmentOrCall,* ;

  -- `bit<8> bytes[4]` is p4c's other way to declare an array.
  declarator = HERE name:name sizes:size+? ;
  variable =
    {variable: ANNOTATED type:typeRef declarator ('=' initializer:expression)?} => declare ;
  constantDeclaration = {constant: ANNOTATED 'const' type:typeRef declarator
    '=' initializer:expression ';'} => declare ;
]=]

local declarations = [=[
  declaration "a declaration" =
      derivedTypeDeclaration | controlDeclaration | parserDeclaration | constantDeclaration
    | typedefDeclaration | externDeclaration | actionDeclaration | packageTypeDeclaration
    | {errors: 'error' '{' members:name,+ '}'}
    | {matchKinds: 'match_kind' '{' members:name,+ ','? '}'}
    | instantiation | functionDeclaration ;

  -- A signature leaves its scope open, for the body.
  signature = &('(' | '<') OPEN type_parameters:typeParameters? parameters:parameters ;
  parameters = '(' parameter,* ')' => declare_parameters ;
  parameter = {parameter: ANNOTATED direction:~($'inout' | $'in' | $'out')? type:typeRef declarator
    (~'=' initializer:expression)?} ;

  functionPrototype = {functionPrototype: result:typeOrVoid HERE name:name signature} ;
  functionDeclaration =
    {function: ANNOTATED HERE prototype:functionPrototype body:blockStatement CLOSE} ;
  actionDeclaration = {action: ANNOTATED 'action' HERE name:name OPEN parameters:parameters
    body:blockStatement CLOSE} => declare ;

  externDeclaration =
      {externObject: ANNOTATED 'extern' &OBJECT_HEAD newType OPEN type_parameters:typeParameters?
        '{' methods:methodPrototype* '}' CLOSE}
    | {externFunction: ANNOTATED 'extern' !OBJECT_HEAD HERE prototype:functionPrototype CLOSE ';'} ;
  methodPrototype "a method" =
      {constructor: ANNOTATED HERE name:typeIdentifier &'(' OPEN parameters:parameters CLOSE ';'}
    | {method: ANNOTATED HERE abstract:$'abstract'? prototype:functionPrototype CLOSE ';'} ;

  instantiation = {instantiation: ANNOTATED HERE type:typeRef arguments:arguments name:name
    sizes:size+? objInitializer? ';'} => declare ;
  objInitializer = '=' '{' OPEN members:objDeclaration* CLOSE '}' ;
  objDeclaration "a declaration" = (instantiation | functionDeclaration) => settle ;

  newType = HERE name:newTypeName ;
  derivedTypeDeclaration =
      {structure: ANNOTATED keyword:($'header_union' | $'header' | $'struct') newType
        OPEN type_parameters:typeParameters? '{' fields:structField* '}' CLOSE}
    | {enum: ANNOTATED 'enum'
        (&(WORD space '{') newType '{' members:name,+ | type:typeRef newType '{' members:kvPair,+)
        ','? '}'} ;
  structField = {structField: ANNOTATED type:typeRef declarator ';'} ;
  typedefDeclaration =
      {typedef: ANNOTATED 'typedef' (declaration:derivedTypeDeclaration | type:typeRef) newType ';'}
    | {newType: ANNOTATED 'type' type:typeRef newType ';'} ;
  packageTypeDeclaration = {package: ANNOTATED 'package' newType signature CLOSE ';'} ;
]=]

-- Without a body, a parser or control declares a type.
local parsers = [=[
  parserDeclaration = {parser: ANNOTATED 'parser' newType signature (';' | parserBody) CLOSE} ;
  parserBody =
    constructor_parameters:parameters? '{' locals:parserLocalElement* states:parserState+ '}' ;
  parserLocalElement "a declaration" =
    variable ';' | constantDeclaration | instantiation | valueSetDeclaration ;
  valueSetDeclaration = {valueSet: ANNOTATED 'value_set' '<' type:(baseType | tupleType | typeName)
    '>' '(' size:expression ')' HERE name:name ';'} => declare ;

  parserState = {state: ANNOTATED 'state' HERE name:name
    '{' OPEN statements:parserStatement* transition:transitionStatement? CLOSE '}'} ;
  transitionStatement = {transition: 'transition' (select:selectExpression | target:name ';')} ;
  selectExpression = {select: 'select' '(' subjects:expression,* ')' '{' cases:selectCase* '}'} ;
  selectCase = {selectCase: keyset:keysetExpression ':' target:name ';'} ;
]=]

local controls = [=[
  controlDeclaration = {control: ANNOTATED 'control' newType signature (';' | controlBody) CLOSE} ;
  controlBody = constructor_parameters:parameters?
    '{' locals:controlLocalDeclaration* 'apply' body:blockStatement '}' ;
  controlLocalDeclaration "a declaration" =
    actionDeclaration | tableDeclaration | constantDeclaration | variable ';' | instantiation ;

  tableDeclaration =
    {table: ANNOTATED 'table' HERE name:name '{' properties:tableProperty+ '}'} => declare ;
  tableProperty "a table property" =
      {key: 'key' '=' '{' elements:keyElement* '}'}
    | {actions: 'actions' '=' '{' elements:actionListElement* '}'}
    | {entries: ANNOTATED constant:$'const'? HERE 'entries' '=' '{' elements:entry* '}'}
    | {property: ANNOTATED constant:$'const'? !('key' | 'actions' | 'entries') HERE name:name
        '=' value:expression ';'} ;
  keyElement = {keyElement: expression:expression ':' match_kind:name ANNOTATED ';'} ;
  actionListElement = {actionListElement: ANNOTATED HERE action:actionRef ';'} ;
  actionRef "an action" = {actionRef: name:prefixedNonTypeName arguments:arguments?} ;
  entry = {entry: constant:~$'const'? priority:entryPriority? keyset:keysetExpression ':'
    action:actionRef ANNOTATED ';'} ;
  entryPriority = ~('priority' '=') (integer | '(' expression ')') ':' ;
]=]

return table.concat {
  names_and_types,
  expressions,
  annotations,
  statements,
  declarations,
  parsers,
  controls,
}
