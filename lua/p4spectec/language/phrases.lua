-- A parsed program as a tree that can be edited. Each edit rebuilds the values above it.

local Types = require "p4spectec.language.types"
local interruption = require "p4spectec.base.interruption"
local is_handle = require("p4spectec.core").is_handle
local none = require("p4spectec.core").none

---Its array holds those of its parts that are no texts or numbers.
---@class p4spectec.Part
---@field value p4spectec.Value
---@field kind string
---@field parent? p4spectec.Part
---@field slot? integer in the parent's value
---@field word? string the text of a phrase that has nothing else, such as a name

---@class p4spectec.Phrases
---@field root p4spectec.Part
---@field private original p4spectec.Value
---@field private types p4spectec.Types
---@field private at table<integer, p4spectec.Part[]> by position
---@field private items { position: integer, closed?: p4spectec.Part }[] of the root, if a list
---@field private asked table<integer, true> the positions around which the items are open
local Phrases = {}
Phrases.__index = Phrases

---Gives a phrase its parts, and those theirs. Most declarations have no error, and stay closed
---until `find` needs them.
local function open(self, whole)
  local all = { whole }
  for _, phrase in ipairs(all) do
    local value = phrase.value
    local count, position = #value, value:position()
    if position then
      self.at[position] = self.at[position] or {}
      table.insert(self.at[position], phrase)
    end
    for slot = 1, count do
      local part = value[slot]
      if is_handle(part) then
        local child = { value = part, kind = part:kind(), parent = phrase, slot = slot }
        phrase[#phrase + 1] = child
        if not phrase.parent and phrase.kind == "list" and #part > 1 and part:position() then
          table.insert(self.items, { position = part:position(), closed = child })
        else
          all[#all + 1] = child
        end
      elseif type(part) == "string" and count == 1 and phrase.kind == "case" then
        phrase.word = part
      end
    end
  end
end

---An item is placed anywhere within its text, so a position may belong to the one on either side.
local function open_around(self, position)
  if self.asked[position] then return end
  self.asked[position] = true
  local before, after = 0, math.huge
  for _, item in ipairs(self.items) do
    if item.position < position and item.position > before then before = item.position end
    if item.position > position and item.position < after then after = item.position end
  end
  for _, item in ipairs(self.items) do
    if item.closed and before <= item.position and item.position <= after then
      open(self, item.closed)
      item.closed = nil
    end
  end
end

---@param spec p4spectec.Spec
---@param start string the type of a program
---@param program any
---@return p4spectec.Phrases
function Phrases.new(spec, start, program)
  local value = spec:_from_lua(start, program)
  local self = { spec = spec, start = start, original = value, types = Types.of(spec) }
  self.root, self.at, self.items, self.asked = { value = value, kind = value:kind() }, {}, {}, {}
  open(self, self.root)
  return setmetatable(self, Phrases)
end

---The phrase of a value that the rules were given, unless they made that themselves.
---@param value p4spectec.Value
---@return p4spectec.Part?
function Phrases:find(value)
  local position = is_handle(value) and value:position()
  if not position then return nil end
  open_around(self, position)
  for _, phrase in ipairs(self.at[position] or {}) do
    if phrase.value == value then return phrase end
  end
end

---The words of the program as it was parsed, the outermost first.
---@return string[]
function Phrases:words()
  local all, words = { self.original }, {}
  for _, value in ipairs(all) do
    local count = #value
    for slot = 1, count do
      local part = value[slot]
      if is_handle(part) then
        all[#all + 1] = part
      elseif type(part) == "string" and count == 1 and value:kind() == "case" then
        words[#words + 1] = part
      end
    end
  end
  return words
end

---A phrase and all within it.
---@param phrase p4spectec.Part
---@return p4spectec.Part[]
function Phrases.within(phrase)
  local all = { phrase }
  for _, whole in ipairs(all) do
    table.move(whole, 1, #whole, #all + 1, all)
  end
  return all
end

---@return boolean
function Phrases.contains(whole, phrase)
  while phrase and phrase ~= whole do
    phrase = phrase.parent
  end
  return phrase ~= nil
end

---The cases that the syntax allows in the place of a phrase, each a list of atoms and types.
---@param phrase p4spectec.Part
---@return p4spectec.Case[]
function Phrases:cases_at(phrase)
  local number = self.spec._engine:type_named(phrase.value:type() or "")
  local syntax = number and self.types[number]
  return syntax and syntax.kind == "variant" and syntax or {}
end

---Whether a phrase is a word, and the syntax allows only words in its place.
---@param phrase p4spectec.Part
---@return boolean
function Phrases:is_name(phrase)
  if not phrase.word then return false end
  for _, case in ipairs(self:cases_at(phrase)) do
    for _, slot in ipairs(case.slots) do
      if self.types[slot].kind ~= "text" then return false end
    end
  end
  return true
end

---Whether the syntax allows a value in the place of a phrase.
---@return boolean
function Phrases.fits(value, phrase)
  local whole = phrase.parent and phrase.parent.value
  if not whole then return value:type() == phrase.value:type() end
  return (interruption.pcall(whole.with, whole, phrase.slot, value))
end

---Gives a phrase another value, or Lua data for one.
---@param phrase p4spectec.Part
---@param data any
function Phrases.set(phrase, data)
  while phrase.parent do
    local whole = phrase.parent.value:with(phrase.slot, data)
    phrase.value, phrase, data = whole[phrase.slot], phrase.parent, whole
  end
  phrase.value = data
end

local function index_of(phrase)
  for index, sibling in ipairs(phrase.parent) do
    if sibling == phrase then return index end
  end
end

---Takes a phrase out of its list or option.
---@param phrase p4spectec.Part
function Phrases:remove(phrase)
  local whole, index = phrase.parent, index_of(phrase)
  table.remove(whole, index)
  if whole.kind ~= "list" then return Phrases.set(phrase, none) end
  local rest = {}
  for slot = 1, #whole.value do
    if slot ~= phrase.slot then rest[#rest + 1] = whole.value[slot] end
  end
  for later = index, #whole do
    whole[later].slot = whole[later].slot - 1
  end
  Phrases.set(whole, whole.parent and rest or self.spec:_from_lua(self.start, rest))
end

---Puts a part in the place of its whole.
---@param part p4spectec.Part
function Phrases:lift(part)
  local whole = part.parent
  if whole.parent then
    whole.parent[index_of(whole)] = part
  else
    self.root = part
  end
  part.parent, part.slot = whole.parent, whole.slot
  Phrases.set(part, part.value)
end

return Phrases
