-- Which names are types where: the productions of the derived grammar that declare a name, and
-- those that are scopes. The parser marks the names of types; see csrc/parse/grammar.h.

local parts = require "p4spectec.p4.official.parts"
local set_of = require "p4spectec.base.set_of"

local TYPE_KEYWORDS =
  set_of "control enum extern header header_union package parser struct type typedef"
local CLOSE, PARENTHESIS = set_of "; }", set_of ")"

---Makes a question about a part from one about a terminal and one about a production. The answer
---for a choice is `usual`, unless one of its members gives the other.
local function question(derived, usual, of_terminal, of_production)
  local answers = {}
  local function ask(number)
    local part = derived.parts[number]
    if part.is_terminal then return of_terminal(part) and true or false end
    if answers[number] == nil then
      answers[number] = usual
      for _, member in ipairs(part) do
        answers[number] = of_production(derived.all[member], ask) and true or false
        if answers[number] ~= usual then break end
      end
    end
    return answers[number]
  end
  return ask
end

local function no() end

local function find(production, test, first)
  for index = first or 1, #production do
    if test(production[index], index) then return index end
  end
end

local function always_ends_in(derived, symbols)
  return question(derived, true, function(terminal)
    return symbols[terminal.literal]
  end, function(production, ask)
    return production[1] and ask(production[#production])
  end)
end

local function questions(derived)
  local is, literals = {}, derived.literals
  local identifier, type_identifier = derived.classes.identifier, derived.classes.typeIdentifier
  is.closed = always_ends_in(derived, CLOSE)
  is.in_parentheses = always_ends_in(derived, PARENTHESIS)

  local is_word = question(derived, true, function(terminal)
    return terminal.guard or (terminal.literal or ""):find "^%a"
  end, function(production, ask)
    return #production == 1 and ask(production[1])
  end)
  function is.name(number)
    local takes_one = parts.takes(derived, number, identifier)
      or parts.takes(derived, number, type_identifier)
    return takes_one and is_word(number)
  end

  local is_of_names = question(derived, true, function(terminal)
    return terminal.literal == "," or is_word(terminal.number)
  end, function(production, ask)
    return not find(production, function(number)
      return not ask(number)
    end)
  end)
  ---The index of the names between `<` and `>`.
  function is.generic(production)
    return find(production, function(number, index)
      local is_between = production[index - 1] == literals["<"]
        and production[index + 1] == literals[">"]
      return is_between and not parts.is_type(derived, number) and is_of_names(number)
    end)
  end

  -- Type parameters, or a prototype with them, which hold for what follows.
  is.generic_head = question(derived, false, no, function(production, ask)
    return production[1]
      and not is.closed(production[#production])
      and (is.generic(production) or find(production, ask))
  end)

  -- What may end in an expression or a block, as an initializer does.
  local ends_in_value = question(derived, false, function(terminal)
    return terminal.literal == "}" or terminal.literal == "true"
  end, function(production, ask)
    return production[1] and ask(production[#production])
  end)
  function is.value(number)
    return not derived.parts[number].is_terminal and ends_in_value(number)
  end
  return is
end

local function is_scope(derived, is, production)
  if parts.index_of(derived, production, "{") then return true end
  if not (production[1] and is.closed(production[#production])) then return false end
  return is.generic(production)
    or find(production, function(number)
      return is.in_parentheses(number) or is.generic_head(number)
    end)
end

---Where each declaration stands: with those of types, or only beside them.
local function places_of(derived)
  local function is_struct(member)
    return #member > 1 and parts.index_of(derived, member, "struct")
  end
  local places, of_types = {}, {}
  for _, case in ipairs(derived:cases_of "typeDeclaration") do
    of_types[case.origin] = true
  end
  for number, part in ipairs(derived.parts) do
    for _, member in ipairs(parts.has(derived, number, is_struct) and part or {}) do
      places[member] = of_types[derived.all[member].type] and "with types" or "beside them"
    end
  end
  return places
end

---A new keyword declares a type if its case is listed with the types, or else has no value or body.
local function declares_type(derived, is, production, place)
  local index = find(production, function(number)
    return (derived.parts[number].literal or ""):find "^%a"
  end)
  local keyword = index and derived.parts[production[index]].literal
  if keyword == "extern" then return is.name(production[index + 1]) end
  if TYPE_KEYWORDS[keyword] or place == "with types" then return true end
  return keyword and place and not find(production, is.value, index)
end

---A field's name hides nothing. It is like a variable without an initializer, but no declaration.
local function hides_type(derived, production, index)
  local name = production.shape and derived:syntax(production.type).name or ""
  local before, after = production[index - 1], production[index + 1]
  if name:find "Declaration$" or before == derived.literals[")"] then return true end
  return parts.is_type(derived, before)
    and not production.scoping
    and after ~= derived.literals[";"]
    and production[#production] ~= derived.literals[")"]
end

---Puts a part in a production of its own, whose effect then holds for the parts that follow.
local function wrap(derived, production, index, wrapper)
  local part = derived.parts[production[index]]
  wrapper[1], wrapper.build = part.number, "same"
  production[index] = derived:add_choice(part.name, wrapper)
end

---@param derived p4spectec.Productions
return function(derived)
  local is, places, wraps = questions(derived), places_of(derived), {}
  local function declare_at_once(production, index)
    wraps[#wraps + 1] = { production, index, { declares = 1, marks = true } }
  end
  for number = 2, #derived.all do
    local production = derived.all[number]
    local name, generic = find(production, is.name), is.generic(production)
    if is_scope(derived, is, production) then production.scoping = "closes" end
    if generic then declare_at_once(production, generic) end
    if name == 2 and #production == 2 and production[1] == derived.literals["."] then
      wraps[#wraps + 1] = { production, 1, { scoping = "outermost" } }
      production.scoping, production.yields = "closes", { 0 }
    elseif name and name > 1 and declares_type(derived, is, production, places[number]) then
      production.declares, production.marks = name, true
      -- An extern's constructors and methods mention it.
      if production.scoping then declare_at_once(production, name) end
    elseif name and hides_type(derived, production, name) then
      production.declares = name
    end
  end
  for _, arguments in ipairs(wraps) do
    wrap(derived, table.unpack(arguments))
  end
end
