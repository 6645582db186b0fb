-- Tells what a part of the derived grammar is by the P4 that it takes. The names of types would do
-- as well, but those change from one version of the rules to the next.

local parts = {}

---The index of a keyword or symbol in a production.
---@param derived p4spectec.Productions
---@param production p4spectec.Production
---@param text string
---@return integer?
function parts.index_of(derived, production, text)
  for index, number in ipairs(production) do
    if number == derived.literals[text] then return index end
  end
end

---Whether a part is a choice, some member of which passes a test.
---@param derived p4spectec.Productions
---@param number integer? of the part
---@param test fun(member: p4spectec.Production): any
---@return boolean
function parts.has(derived, number, test)
  for _, member in ipairs(derived.parts[number] or {}) do
    if test(derived.all[member]) then return true end
  end
  return false
end

---Whether a part may be a terminal or a production alone, perhaps behind silent atoms.
---@param derived p4spectec.Productions
---@param number integer?
---@param wanted integer|p4spectec.Production|nil
---@return boolean
function parts.takes(derived, number, wanted)
  local seen = {}
  local function takes(part)
    if part == wanted or seen[part] then return part == wanted end
    seen[part] = true
    return parts.has(derived, part, function(member)
      return member == wanted or #member == 1 and takes(member[1])
    end)
  end
  return number ~= nil and takes(number)
end

local function takes_literal(derived, number)
  return parts.takes(derived, number, derived.literals["true"])
    or parts.takes(derived, number, derived.classes.int)
end

local function takes_base_type(derived, number)
  return parts.takes(derived, number, derived.literals.bool)
    or parts.has(derived, number, function(member)
      return member[1] and member[1] == derived.literals.bit
    end)
end

---Arguments and lists of expressions count too. The tokens of an annotation do not.
---@param derived p4spectec.Productions
---@param number integer?
---@return boolean
function parts.is_expression(derived, number)
  return takes_literal(derived, number) and not takes_base_type(derived, number)
end

---@param derived p4spectec.Productions
---@param number integer?
---@return boolean
function parts.is_type(derived, number)
  return takes_base_type(derived, number) and not takes_literal(derived, number)
end

return parts
