-- P4's grammar, from the `syntax` definitions of the official rules.
--
-- Those leave out what the standard's own grammar says in yacc declarations and in words: the
-- precedences, how an integer is written, where a pragma ends, and which names are types. This file
-- adds that. It goes by the names of types, so it holds for cases that are added to them.

local lexical = require "p4spectec.p4.parser.lexical"
local parser = require "p4spectec.language.parser"

local PRECEDENCE = {
  { "right", "if", "else" },
  { "left", "?" }, -- as in the grammar of the standard, and unlike C
  { "left", "||" },
  { "left", "&&" },
  { "left", "==", "!=" },
  { "left", "<", ">", "<=", ">=" },
  { "left", "|" },
  { "left", "^" },
  { "left", "&" },
  { "left", "<<", ">>" },
  { "left", "++", "+", "-", "|+|", "|-|" },
  { "left", "*", "/", "%" },
  { "prefix", "!", "~", "-", "+", "(" },
  { "postfix", "(", "[", "<", "." },
}

-- The classes of tokens, and what a message calls each.
local CLASSES = {
  identifier = "a name",
  text = "a name",
  typeIdentifier = "a type's name",
  stringLiteral = "a string",
  int = "an integer",
  nat = "an integer",
}

local set_of = lexical.set_of

local NAMES = set_of "name nonTypeName"
local TYPE_DECLARATIONS =
  set_of "typeDeclaration parserDeclaration controlDeclaration externObjectDeclaration"
-- Beside the types that end in `Declaration`.
local OTHER_DECLARATIONS = set_of "parameter instantiation forInitStatement"
-- A case with one of these parts is a scope, unless it is only the head of a declaration.
local OPENS_SCOPE = set_of "`{` `for` parameterList typeParameterListOpt functionPrototype"
local HEADS = set_of "functionPrototype constructorParameterListOpt"
local PREFIXED_NAMES = set_of "prefixedNonTypeName prefixedTypeName"

---The index of the first part of a production whose name is in a set.
local function find(derived, production, names)
  for index, number in ipairs(production) do
    if names[derived.parts[number].name] then return index end
  end
end

---The names of the types that build the declarations of types.
local function type_declarations(derived)
  local names = {}
  for name in pairs(TYPE_DECLARATIONS) do
    for _, case in ipairs(derived:cases_of(name)) do
      names[derived:syntax(case.origin).name] = true
    end
  end
  return names
end

---Puts a part in a production of its own, whose effect then holds for the parts that follow.
local function wrap(derived, production, index, wrapper)
  local part = derived.parts[production[index]]
  wrapper[1], wrapper.build = part.number, "same"
  production[index] = derived:add_choice(part.name, wrapper)
end

local function add_scoping(derived, production, name, declares_type)
  if find(derived, production, OPENS_SCOPE) and not HEADS[name] then
    production.scoping = "closes"
  end
  if declares_type or OTHER_DECLARATIONS[name] or name:find "Declaration$" then
    production.declares, production.marks = find(derived, production, NAMES), declares_type
  end
  if declares_type and production.declares and production.scoping then
    -- An extern's constructors and methods mention it.
    wrap(derived, production, production.declares, { declares = 1, marks = true })
  elseif name == "typeParameterListOpt" then
    production.declares, production.marks =
      find(derived, production, set_of "typeParameterList"), true
  elseif PREFIXED_NAMES[name] and production[1] == derived.literals["."] then
    wrap(derived, production, 1, { scoping = "outermost" })
    production.scoping, production.yields = "closes", { 0 }
  end
end

---Turns a keyword that is not one into a class of tokens.
local function unreserve(derived, word, name)
  local part = derived.parts[derived.literals[word]]
  if not part then return end
  derived.literals[word], derived.classes[word] = nil, part.number
  part.name, part.literal = name, nil
end

---`D int` is the digits alone. In `nat W int` the width comes with the letter, as one token.
local function respell_integer(derived, production)
  local letter = derived.parts[production[#production - 1]]
  if not (letter and letter.literal) then return end
  table.remove(production, 1)
  production.yields = { 1 }
  unreserve(derived, letter.literal, CLASSES.int)
end

---A new unary operator binds like the others. Of a new binary one it is only known that unary and
---postfix ones bind more tightly.
local function rank_new_operator(derived, production)
  local first, last = derived.parts[production[1]], derived.parts[production[#production]]
  if production.level or not (first and first.name and last.name == "expression") then return end
  if #production == 2 and first.name == "unop" then
    production.level, production.grouping = derived.ranks.prefix["!"].level, "right"
  elseif #production == 3 and first.name:find "^expression" then
    production.level, production.grouping = derived.ranks.infix["*"].level, "unsure"
  end
end

local function adjust(derived)
  local declares_type = type_declarations(derived)
  for number = 2, #derived.all do
    local production = derived.all[number]
    local name = production.shape and derived:syntax(production.type).name or ""
    if name == "integerLiteral" then respell_integer(derived, production) end
    if name == "annotation" and find(derived, production, set_of "`pragma`") then
      production[#production + 1] = derived:class "the end of the line"
    end
    rank_new_operator(derived, production)
    add_scoping(derived, production, name, declares_type[name])
  end
  unreserve(derived, "pragma", "`pragma`")
  unreserve(derived, "unexpected_token", nil)
end

---Raises a failure (see `failure.catch`) if the types are no grammar.
---@param spec p4spectec.Spec
---@return p4spectec.Productions
return function(spec)
  local derived = parser.productions(spec, "p4program", CLASSES, PRECEDENCE)
  derived.parts[derived:class "identifier"].guard = "unmarked"
  derived.parts[derived:class "typeIdentifier"].guard = "marked"
  derived.parts[derived.end_of_text].name = "the end of the file"
  adjust(derived)
  for class, name in pairs(CLASSES) do
    derived.parts[derived:class(class)].name = name
  end
  return derived
end
