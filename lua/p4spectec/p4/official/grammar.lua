-- P4's grammar, from the `syntax` definitions of the official rules.
--
-- Those leave out what the standard's own grammar says in yacc declarations and in words: the
-- precedences, how a token is written, where a pragma ends, and which names are types. This file
-- and scopes.lua add that. They go by P4's keywords and symbols, so they hold for later versions.

local add_scopes = require "p4spectec.p4.official.scopes"
local failure = require "p4spectec.base.failure"
local parser = require "p4spectec.language.parser"
local parts = require "p4spectec.p4.official.parts"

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

-- The classes of tokens, and what a message calls each. Only the primitive ones are types.
local PRIMITIVES = { text = "a name", int = "an integer", nat = "an integer" }
local CLASSES = { identifier = "a name", typeIdentifier = "a type's name", string = "a string" }

---Turns a keyword that is not one into a class of tokens.
local function unreserve(derived, word, name)
  local part = derived.parts[derived.literals[word]]
  if not part then return end
  derived.literals[word], derived.classes[word] = nil, part.number
  part.name, part.literal = name, nil
end

local function is_primitive(derived, number, name)
  return number and derived.parts[number].name == name
end

---Makes a production one token, whose capture fills its only slot.
local function make_token(derived, production, class)
  production[1], production[2], production[3] = derived:class(class), nil, nil
  production.yields = { 1 }
end

---How many choices take a case, and by how many of them types outnumber expressions.
local function uses_of(derived, production)
  local uses = { production = production, count = 0, lean = 0 }
  for number in ipairs(derived.parts) do
    if parts.takes(derived, number, production) then
      uses.count = uses.count + 1
      if parts.is_type(derived, number) then uses.lean = uses.lean + 1 end
      if parts.is_expression(derived, number) then uses.lean = uses.lean - 1 end
    end
  end
  return uses
end

---Names are the two commonest cases that are only a text. One of them leans more to types.
local function tell_names_apart(derived)
  local words = {}
  for _, production in ipairs(derived.all) do
    if production.shape and #production == 1 and is_primitive(derived, production[1], "text") then
      words[#words + 1] = uses_of(derived, production)
    end
  end
  table.sort(words, function(a, b)
    return a.count > b.count
  end)
  if not words[2] or words[1].lean == words[2].lean then
    failure.give_up(
      "`p4program` needs two cases that are a silent atom and a `text`: one for the names in "
        .. "expressions, and one for the names of types"
    )
  end
  local identifier, type_identifier = words[1].production, words[2].production
  if words[1].lean > words[2].lean then
    identifier, type_identifier = type_identifier, identifier
  end
  make_token(derived, identifier, "identifier")
  make_token(derived, type_identifier, "typeIdentifier")
  derived.parts[identifier[1]].guard, derived.parts[type_identifier[1]].guard = "unmarked", "marked"
end

---`D int` is the digits alone. In `nat W int` the width comes with the letter, as one token.
local function respell_integer(derived, production)
  local letter = #production > 1 and derived.parts[production[#production - 1]].literal
  if not (letter and letter:find "^[dws]$") then return end
  table.remove(production, 1)
  production.yields = { 1 }
  unreserve(derived, letter, PRIMITIVES.int)
end

local function respell(derived, production)
  local first, second, literals = production[1], production[2], derived.literals
  local name = production.shape and derived:syntax(production.type).name
  if
    name == "stringLiteral" or first == literals['"'] and is_primitive(derived, second, "text")
  then
    make_token(derived, production, "string")
  elseif first == literals["@"] and second and second == literals.pragma then
    production[#production + 1] = derived:class "the end of the line"
  elseif is_primitive(derived, production[#production], "int") then
    respell_integer(derived, production)
  end
end

---A new unary operator binds like the others. Of a new binary one it is only known that unary and
---postfix ones bind more tightly.
local function rank_new_operator(derived, production)
  local last = production[#production]
  if production.level or not parts.is_expression(derived, last) then return end
  local function is_itself(member)
    return member == production
  end
  local is_list = production[2] == derived.literals[","]
  if #production == 2 and parts.has(derived, last, is_itself) then
    production.level, production.grouping = derived.ranks.prefix["!"].level, "right"
  elseif #production == 3 and parts.is_expression(derived, production[1]) and not is_list then
    production.level, production.grouping = derived.ranks.infix["*"].level, "unsure"
  end
end

---Raises a failure (see `failure.catch`) if the types are no grammar.
---@param spec p4spectec.Spec
---@return p4spectec.Productions
return function(spec)
  local derived = parser.productions(spec, "p4program", PRIMITIVES, PRECEDENCE)
  for _, adjust in ipairs { respell, rank_new_operator } do
    for number = 2, #derived.all do
      adjust(derived, derived.all[number])
    end
  end
  tell_names_apart(derived)
  add_scopes(derived)
  unreserve(derived, "pragma", "`pragma`")
  unreserve(derived, "unexpected_token", nil)
  unreserve(derived, '"', nil)
  derived.parts[derived.end_of_text].name = "the end of the file"
  for _, names in ipairs { PRIMITIVES, CLASSES } do
    for class, name in pairs(names) do
      derived.parts[derived:class(class)].name = name
    end
  end
  return derived
end
