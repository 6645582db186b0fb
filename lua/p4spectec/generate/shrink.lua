-- Shrinks a program by its grammar, for as long as it passes a test.
--
-- From the outside in, each phrase is dropped if it may be, or gives way to a phrase within it or
-- to one of the simplest of its type. Only a smaller value is tried, so this ends.

local Types = require "p4spectec.language.types"
local none = require("p4spectec.core").none
local phrases = require "p4spectec.generate.phrases"

-- How many of the phrases within a phrase, and how many simple ones, are tried in its place.
local MOST_INNER, MOST_SIMPLE = 12, 4

local SIMPLEST = { list = {}, option = none, nat = 1, int = 1, bool = false }

---A case that needs no other phrase, such as `true`, `1` or `{ }`.
local function simple(types, case)
  local data = { case.name }
  for slot, number in ipairs(case.slots) do
    data[slot + 1] = SIMPLEST[types[number].kind]
    if data[slot + 1] == nil then return nil end
  end
  return data
end

---A type that has only tokens, as names do, gains nothing by another one.
local function has_phrases(types, type)
  for _, case in ipairs(type) do
    for _, number in ipairs(case.slots) do
      if types[number].kind ~= "text" then return true end
    end
  end
end

local function add_simple(candidates, types, type)
  local last = #candidates + MOST_SIMPLE
  for _, case in ipairs(has_phrases(types, type) and type or {}) do
    if #candidates < last then candidates[#candidates + 1] = simple(types, case) end
  end
end

---The nearest phrases within one that fit a type.
local function add_inner(candidates, phrase, type)
  for _, part in ipairs(phrase) do
    if #candidates == MOST_INNER then break end
    if phrases.fits(part, type) then
      candidates[#candidates + 1] = part.value
    else
      add_inner(candidates, part, type)
    end
  end
  return candidates
end

---@class p4spectec.generate.Shrinker
---@field draft p4spectec.Draft
---@field holds fun(value: p4spectec.Value): boolean
---@field root p4spectec.generate.Phrase
---@field length integer of the program in the meta-language
local Shrinker = {}
Shrinker.__index = Shrinker

---If the program still passes with this in the place of a phrase, the tree is changed to that.
function Shrinker:try(phrase, data)
  local program = phrases.replaced(self.draft, phrase, data)
  local length = #tostring(program)
  if length >= self.length or not self.holds(program) then return false end
  self.length = length
  phrases.update(self.draft, phrase, program)
  return true
end

---Drops runs of items, long ones first. Later items go first, as they may need earlier ones.
function Shrinker:thin(list)
  local run = #list
  while run > 0 do
    local last = #list
    while last > 0 do
      local items, first = { list.value:unpack() }, math.max(last - run + 1, 1)
      local kept = table.move(items, 1, first - 1, 1, {})
      self:try(list, table.move(items, last + 1, #items, first, kept))
      last = first - 1
    end
    run = math.min(run // 2, #list)
  end
end

function Shrinker:simplify(phrase)
  local candidates = add_inner({}, phrase, phrase.type)
  if phrase[1] then add_simple(candidates, Types.of(self.draft.spec), phrase.type) end
  for _, data in ipairs(candidates) do
    if self:try(phrase, data) then return self:simplify(phrase) end
  end
end

function Shrinker:shrink(phrase)
  local kind = phrase.type.kind
  if kind == "list" then
    self:thin(phrase)
  elseif kind == "variant" then
    self:simplify(phrase)
  elseif SIMPLEST[kind] and phrase.value ~= SIMPLEST[kind] then
    self:try(phrase, SIMPLEST[kind])
  end
  for index = #phrase, 1, -1 do
    self:shrink(phrase[index])
  end
end

---@param draft p4spectec.Draft
---@param program p4spectec.Value
---@param holds fun(value: p4spectec.Value): boolean
---@return p4spectec.Value
return function(draft, program, holds)
  local self = setmetatable({ draft = draft, holds = holds }, Shrinker)
  self.root, self.length = phrases.of(draft, program), #tostring(program)
  repeat
    local before = self.length
    self:shrink(self.root)
  until self.length == before
  return self.root.value
end
