-- Writes the values of spec/1-syntax as P4. A case is written as its notation reads, and this file
-- knows what that leaves out: commas, parentheses and spaces. Print hints cannot, as these depend
-- on where a phrase stands, and so they serve messages only.

local Types = require "p4spectec.language.types"
local layout = require "p4spectec.language.layout"
local set_of = require "p4spectec.base.set_of"

local SEPARATED_BY_COMMAS = set_of [[argument expression forInitStatement forUpdateStatement kvPair
  name parameter simpleKeysetExpression specifiedIdentifier typeArg]]

local TOUCHES_NEXT, TOUCHES_PREVIOUS = set_of "( [ < @ .", set_of ") ] > , ; : ."
local OPENS, KEEPS_SPACE = set_of "( [ <", set_of "if for switch"
local BRACKETED = set_of "typeArguments? typeParameters? constructorParameters?"

-- The cases that are not spaced like the rest.
local FORMATS = {
  ["_ W _"] = "%sw%s",
  ["_ S _"] = "%ss%s",
  ['" _ "'] = '"%s"',
  ["_ ? _ : _"] = "%s ? %s : %s",
  ["_ [ _ : _ ]"] = "%s[%s:%s]",
  ["_ [ _ + : _ ]"] = "%s[%s+:%s]",
  ["_ _ = _ ;"] = "%s %s= %s;",
  ["PRIORITY = _ :"] = "priority = (%s):",
}

-- How tightly the forms of expressions bind, and how tightly their operands must.
local INFIX, PREFIX, POSTFIX = 1, 2, 3
local LEVELS = { ["_ _ _"] = INFIX, ["_ ? _ : _"] = INFIX, ["_ _"] = PREFIX, ["( _ ) _"] = PREFIX }
local OPERANDS = {
  ["_ _ _"] = { PREFIX, nil, PREFIX },
  ["_ ? _ : _"] = { PREFIX, PREFIX, PREFIX },
  ["_ _"] = { nil, POSTFIX },
  ["( _ ) _"] = { nil, PREFIX },
  ["_ . _"] = { POSTFIX },
  ["_ [ _ ]"] = { POSTFIX },
  ["_ [ _ : _ ]"] = { POSTFIX },
  ["_ [ _ + : _ ]"] = { POSTFIX },
  ["_ _ ( _ )"] = { POSTFIX },
  ["BIT < _ >"] = { POSTFIX },
  ["INT < _ >"] = { POSTFIX },
  ["VARBIT < _ >"] = { POSTFIX },
}

local function joined(types, case, texts)
  local text, previous, slot = "", nil, 0
  for _, item in ipairs(case) do
    local atom = type(item) == "string" and item:match "^['^](.*)"
    slot = slot + (math.type(item) and 1 or 0)
    local piece = atom and atom:lower() or math.type(item) and texts[slot] or ""
    if piece ~= "" then
      local touches = text == ""
        or TOUCHES_NEXT[previous]
        or TOUCHES_PREVIOUS[atom]
        or OPENS[atom] and not KEEPS_SPACE[previous]
        or not atom and BRACKETED[types[item].name]
      text, previous = text .. (touches and "" or " ") .. piece, atom and piece
    end
  end
  return text
end

---In a width, p4c reads only a number without parentheses.
local function needs_parentheses(case, slot, operand)
  local least = (OPERANDS[case.name] or {})[slot]
  if least and case.name:find "< _ >$" then return operand:shape() ~= "`NUMBER _" end
  return least and (LEVELS[operand:shape()] or POSTFIX) < least
end

local function write(types, type, value)
  if type.kind == "text" or type.kind == "nat" then return tostring(value) end
  local parts, slots, case = Types.parts(type, value)
  local texts = {}
  for index, part in ipairs(parts) do
    local of_part = types[slots[index] or slots[1]]
    texts[index] = write(types, of_part, part)
    if case and of_part.name == "expression" and needs_parentheses(case, index, part) then
      texts[index] = "(" .. texts[index] .. ")"
    elseif not case and of_part.name:find "^for%a*Statement$" then
      texts[index] = texts[index]:sub(1, -2)
    end
  end
  if not case then
    return table.concat(texts, SEPARATED_BY_COMMAS[types[slots[1]].name] and ", " or " ")
  end
  local is_unary = case.name == "_ _" and types[slots[1]].name == "unaryOperator"
  local format = is_unary and "%s%s" or FORMATS[case.name]
  return format and format:format(table.unpack(texts)) or joined(types, case, texts)
end

---@param spec p4spectec.Spec
---@param program p4spectec.Value|p4spectec.Value[]
---@return string
return function(spec, program)
  local types, texts = Types.of(spec), {}
  local declaration = types[spec._engine:type_named "declaration"]
  for index = 1, #program do
    texts[index] = layout(write(types, declaration, program[index]))
  end
  return table.concat(texts, "\n")
end
