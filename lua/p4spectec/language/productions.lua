-- Derives a grammar from the types of a specification, in the form that csrc/parse/grammar.h
-- describes: a case is a production, and a type is the choice among its cases.
--
-- For example `syntax exp = NUM nat | exp `+ exp` gives the choice `exp`, whose members are the
-- productions "num" nat and exp "+" exp.

local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"
local precedence = require "p4spectec.language.precedence"

---A terminal, or else a choice, whose array holds the numbers of its productions.
---@class p4spectec.Part
---@field number integer
---@field name? string what a message calls it
---@field is_terminal? boolean
---@field literal? string the keyword or symbol that a terminal is
---@field level? integer
---@field guard? "marked"|"unmarked"
---@field head? integer with `tail`, the terminals that it may be split into
---@field tail? integer

---Its array holds the numbers of its parts.
---@class p4spectec.Production: p4spectec.Rank
---@field build "case"|"same"|"option"|"list"|"append"|"tuple"
---@field type? integer of the case, or of the only capture
---@field shape? integer
---@field yields? table<integer, integer> how many values a part gives; else a choice 1, a token 0
---@field scoping? "closes"|"outermost"
---@field declares? integer
---@field marks? boolean

---@class p4spectec.Productions
---@field parts p4spectec.Part[]
---@field all p4spectec.Production[]
---@field literals table<string, integer> the terminals of keywords and symbols
---@field classes table<string, integer> the other terminals, by the name of their atom or type
---@field end_of_text integer a terminal
---@field invalid integer a terminal that no production has
---@field private engine userdata
---@field private is_class table<string, any>
---@field ranks p4spectec.Ranks
---@field private types table<integer, table> what the engine says of each type
---@field private choices table<integer|string, integer> by type, and separator
---@field private cases table<integer, integer> the production of each case
local Productions = {}
Productions.__index = Productions

local PRIMITIVE = { bool = true, nat = true, int = true, text = true }

local function append(array, item)
  array[#array + 1] = item
  return #array
end

---@param part p4spectec.Part|table
---@return integer
function Productions:add_part(part)
  part.number = append(self.parts, part)
  return part.number
end

---Adds a choice whose members are new productions.
---@param name string?
---@param ... p4spectec.Production
---@return integer
function Productions:add_choice(name, ...)
  local choice = { name = name }
  for i, production in ipairs { ... } do
    choice[i] = append(self.all, production)
  end
  return self:add_part(choice)
end

---@param text string
---@return integer
function Productions:literal(text)
  if not self.literals[text] then
    local rank = self.ranks.infix[text]
    local name, level = ("`%s`"):format(text), rank and rank.level
    self.literals[text] =
      self:add_part { is_terminal = true, literal = text, name = name, level = level }
  end
  return self.literals[text]
end

---@param name string
---@return integer
function Productions:class(name)
  self.classes[name] = self.classes[name] or self:add_part { is_terminal = true, name = name }
  return self.classes[name]
end

---A case is an array of the types of its slots, `^NAMED`, `'symbol` and `_SILENT`. It has an
---`origin` and a `shape`.
---@param number integer
---@return { name: string, kind: string, [integer]: integer|table }
function Productions:syntax(number)
  if not self.types[number] then
    -- A generic type can have ever larger instances in its own cases.
    local finished, syntax = interruption.pcall(self.engine.syntax, self.engine, number)
    self.types[number] = finished and syntax or failure.give_up(syntax)
  end
  return self.types[number]
end

local function without_aliases(self, number)
  local syntax = self:syntax(number)
  return syntax.kind == "alias" and without_aliases(self, syntax[1]) or syntax
end

---@param name string of a type
---@return table[] cases none unless there is such a variant
function Productions:cases_of(name)
  local number = self.engine:type_named(name)
  local syntax = number and without_aliases(self, number) or {}
  return syntax.kind == "variant" and syntax or {}
end

---Whether a text can go on from the value of an earlier one: some case of the start symbol begins
---with that symbol.
---@return boolean
function Productions:is_left_recursive()
  local start = self.parts[self.all[1][1]]
  for _, member in ipairs(start) do
    if self.all[member][1] == start.number then return true end
  end
  return false
end

local choice_of

-- Cases

local function count_slots(case)
  local count = 0
  for _, item in ipairs(case) do
    count = count + (type(item) == "number" and 1 or 0)
  end
  return count
end

---A type that is a class of tokens. The captures fill the slots if it has one case.
local function token_production(self, number)
  local syntax = self:syntax(number)
  local terminal, only = self:class(syntax.name), syntax.kind == "variant" and #syntax == 1
  if not only then return { terminal, build = "same", type = number, yields = { 1 } } end
  return { terminal, type = number, shape = syntax[1].shape, yields = { count_slots(syntax[1]) } }
end

local function plain_production(self, case)
  local production = { type = case.origin, shape = case.shape }
  local owner, filling = self:syntax(case.origin).name, false
  for _, item in ipairs(case) do
    if type(item) == "number" then
      filling = filling and PRIMITIVE[without_aliases(self, item).kind]
      if filling then
        production.yields[#production] = production.yields[#production] + 1
      else
        append(production, choice_of(self, item, owner, case.separator))
      end
    elseif item:byte() == ("_"):byte() then
      filling = self.is_class[item:sub(2)]
      if filling then
        production.yields = production.yields or {}
        production.yields[append(production, self:class(item:sub(2)))] = 0
      end
    elseif item ~= "'" then
      filling = false
      append(production, self:literal(item:find "^^" and item:sub(2):lower() or item:sub(2)))
    end
  end
  return production
end

local function production_of(self, case)
  local is_token = self.is_class[self:syntax(case.origin).name]
  local key = case.origin << 16 | (is_token and 0 or case.shape)
  if not self.cases[key] then
    -- The number comes first, as the case may be found again in the types of its own slots.
    self.cases[key] = append(self.all, false)
    self.all[self.cases[key]] = is_token and token_production(self, case.origin)
      or plain_production(self, case)
  end
  return self.cases[key]
end

-- Types

local function with_separator(self, production, separator, element)
  for token in (separator or ""):gmatch "%S+" do
    append(production, self:literal(token))
  end
  append(production, element)
  return production
end

---Without a separator a list goes on from the empty one, so a precedence can say where it ends.
local function list_members(self, syntax, owner, separator, number)
  local element, empty = choice_of(self, syntax[1], owner), append(self.all, { build = "list" })
  if not separator then
    return { empty, append(self.all, { self.choices[number], element, build = "append" }) }
  end
  local some = {}
  local longer = with_separator(self, { self:add_part(some), build = "append" }, separator, element)
  some[1], some[2] = append(self.all, { element, build = "list" }), append(self.all, longer)
  return { empty, some[1], some[2] }
end

local function tuple_members(self, syntax, owner)
  local production = { self:literal "(", build = "tuple" }
  for i, component in ipairs(syntax) do
    with_separator(self, production, i > 1 and "," or nil, choice_of(self, component, owner))
  end
  append(production, self:literal ")")
  return { append(self.all, production) }
end

local MEMBERS = { list = list_members, tuple = tuple_members }

function MEMBERS.option(self, syntax, owner, separator)
  local some = { choice_of(self, syntax[1], owner, separator), build = "option" }
  return { append(self.all, { build = "option" }), append(self.all, some) }
end

function MEMBERS.variant(self, syntax)
  local members, seen = {}, {}
  for _, case in ipairs(syntax) do
    local number = production_of(self, case)
    seen[number] = seen[number] or append(members, number)
  end
  return members
end

-- The lexer gives each literal the capture of whether it is `true`.
function MEMBERS.bool(self, _, _, _, number)
  local members = {}
  for i, word in ipairs { "false", "true" } do
    local production = { self:literal(word), build = "same", type = number, yields = { 1 } }
    members[i] = append(self.all, production)
  end
  return members
end

local function members_of(self, number, owner, separator)
  local syntax = self:syntax(number)
  local is_own = syntax.kind == "variant" and syntax[1].origin == number
  if self.is_class[syntax.name] and not is_own then
    return { append(self.all, token_production(self, number)) }
  end
  if MEMBERS[syntax.kind] then
    return MEMBERS[syntax.kind](self, syntax, owner, separator, number)
  end
  local words = "`%s`%s has no concrete syntax, as it is no variant; give it a pattern in `tokens`"
  failure.give_up(words:format(syntax.name, owner and (", in `%s`,"):format(owner) or ""))
end

---@param owner string? the type that has this one in it
---@param separator string? what stands between the elements of a list
function choice_of(self, number, owner, separator)
  local syntax = self:syntax(number)
  if syntax.kind == "alias" and not self.is_class[syntax.name] then
    return choice_of(self, syntax[1], owner, separator)
  end
  local is_iterated = syntax.kind == "list" or syntax.kind == "option"
  local key = is_iterated and separator and number .. " " .. separator or number
  if not self.choices[key] then
    local choice = { name = not is_iterated and syntax.name or nil }
    self.choices[key] = self:add_part(choice)
    local members = members_of(self, number, owner, separator)
    table.move(members, 1, #members, 1, choice)
  end
  return self.choices[key]
end

-- Precedences

local function tokens_of(self, production)
  local tokens = {}
  for i, number in ipairs(production) do
    tokens[i] = self.parts[number].literal or false
  end
  return tokens
end

---Whether a part is a type such as `binop`, all of whose cases are keywords or symbols.
local function is_operator_type(self, part)
  for _, member in ipairs(part) do
    local production = self.all[member]
    if #production ~= 1 or production.yields or not self.parts[production[1]].literal then
      return false
    end
  end
  return #part > 0
end

---`exp binop exp` becomes one production for each rank that the operators give it.
---@return p4spectec.Production[]
local function by_rank(self, production, index)
  local tokens, variants, operators = tokens_of(self, production), {}, {}
  local whole = self.parts[production[index]]
  for _, member in ipairs(whole) do
    tokens[index] = self.parts[self.all[member][1]].literal
    local rank = precedence.of(self.ranks, tokens) or {}
    local level = rank.level or 0
    if not operators[level] then
      operators[level] = { name = whole.name }
      local variant = table.move(production, 1, #production, 1, {})
      variant.type, variant.shape = production.type, production.shape
      variant.yields, variant.level, variant.grouping = production.yields, rank.level, rank.grouping
      append(variants, variant)
    end
    append(operators[level], member)
  end
  for _, variant in ipairs(#variants > 1 and variants or {}) do
    variant[index] = self:add_part(operators[variant.level or 0])
  end
  return variants
end

local function ranked(self, production)
  if production.build then return { production } end
  for index = 1, #production > 1 and 2 or 0 do
    if is_operator_type(self, self.parts[production[index]]) then
      return by_rank(self, production, index)
    end
  end
  local rank = precedence.of(self.ranks, tokens_of(self, production)) or {}
  production.level, production.grouping = rank.level, rank.grouping
  return { production }
end

local function apply_precedences(self)
  local siblings = {}
  for number = 1, #self.all do
    local variants = ranked(self, self.all[number])
    self.all[number], siblings[number] = variants[1], variants[2] and {}
    for i = 2, #variants do
      append(siblings[number], append(self.all, variants[i]))
    end
  end
  for _, part in ipairs(self.parts) do
    for i = 1, #part do
      local added = siblings[part[i]]
      if added then table.move(added, 1, #added, #part + 1, part) end
    end
  end
end

---`>>` may be two closing brackets, as in `list<list<int>>`.
local function allow_splits(self)
  for text, number in pairs(self.literals[">"] and self.literals or {}) do
    local tail = self.literals[text:match "^>(.+)"]
    if tail then
      self.parts[number].head, self.parts[number].tail = self.literals[">"], tail
    end
  end
end

local productions = {}

---Raises a failure (see `failure.catch`) if some type cannot be written.
---@param engine userdata
---@param start integer a type
---@param is_class table<string, any> the silent atoms and types that are classes of tokens
---@param ranks p4spectec.Ranks
---@return p4spectec.Productions
function productions.derive(engine, start, is_class, ranks)
  local self = setmetatable({ engine = engine, is_class = is_class, ranks = ranks }, Productions)
  self.parts, self.literals, self.classes = {}, {}, {}
  self.types, self.choices, self.cases = {}, {}, {}
  self.all = { { build = "same", type = start } }
  self.end_of_text = self:add_part { is_terminal = true, name = "the end of the text" }
  self.invalid = self:add_part { is_terminal = true }
  self.all[1][1], self.all[1][2] = choice_of(self, start), self.end_of_text
  apply_precedences(self)
  allow_splits(self)
  return self
end

return productions
