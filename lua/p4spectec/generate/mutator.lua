-- Changes one phrase of a program at random, by its grammar alone. It uses `math.random`.

local Types = require "p4spectec.language.types"
local none = require("p4spectec.core").none
local phrases = require "p4spectec.generate.phrases"

---@class p4spectec.generate.Mutator
---@field root p4spectec.generate.Phrase
---@field at table<integer, p4spectec.generate.Phrase> the outermost phrase at each position
---@field private draft p4spectec.Draft
---@field private types p4spectec.Types
---@field private own p4spectec.generate.Stock
---@field private foreign p4spectec.generate.Stock of another program
---@field private mentions table<string, p4spectec.generate.Phrase[]> the phrases that are each text
---@field private changed p4spectec.generate.Phrase in the last mutant
---@field private words string[] texts that the rules know
local Mutator = {}
Mutator.__index = Mutator

---The values of a program's phrases, by the key of their case.
---@alias p4spectec.generate.Stock table<string, p4spectec.Value[]>

local random = math.random

local NUMBERS = { 0, 0, 1, 1, 2, 3, 7, 8, 16, 32, 33, 64, 255, 256, 4096 }

-- A phrase is grown this deep freely, and then so much deeper as its grammar insists on.
local DEPTH, DEEPEST = 3, 30

local function any(list)
  return list and list[1] ~= nil and list[random(#list)] or nil
end

local function add(lists, key, item)
  lists[key] = lists[key] or {}
  table.insert(lists[key], item)
end

local function stock_of(all)
  local stock = {}
  for _, phrase in ipairs(all) do
    if phrase.case then add(stock, phrase.case.key, phrase.value) end
  end
  return stock
end

---@param draft p4spectec.Draft
---@param donor p4spectec.Draft
---@param words string[]
---@return p4spectec.generate.Mutator
function Mutator.new(draft, donor, words)
  local self = { draft = draft, types = Types.of(draft.spec), root = phrases.of(draft) }
  local all = phrases.within(self.root)
  self.own, self.foreign = stock_of(all), stock_of(phrases.within(phrases.of(donor)))
  self.at, self.mentions, self.words = {}, {}, words
  for _, phrase in ipairs(all) do
    local position = phrase.case and phrase.value:position()
    if position then self.at[position] = self.at[position] or phrase end
    if phrase.type.kind == "text" then add(self.mentions, phrase.value, phrase) end
  end
  return setmetatable(self, Mutator)
end

-- Growing

---A phrase of this type from elsewhere. Each case is as likely, however often it is used.
function Mutator:borrow(type)
  local stock, start = random(5) == 1 and self.foreign or self.own, random(#type)
  for _ = 1, #type do
    local found = any(stock[any(type).key])
    if found then return found end
  end
  for offset = 1, #type do
    local found = any(stock[type[(start + offset) % #type + 1].key])
    if found then return found end
  end
end

---@param spare? p4spectec.generate.Phrase[] each fills a slot that it fits, at most once
function Mutator:build(case, depth, spare)
  local data = { case.name }
  for slot, number in ipairs(case.slots) do
    local type, part = self.types[number], nil
    if type.kind == "text" and not spare then
      local known = any(self.own[case.key]) or any(self.foreign[case.key])
      part = known and known[slot]
    end
    for index, phrase in ipairs(spare or {}) do
      if phrases.fits(phrase, type) then
        part = table.remove(spare, index).value
        break
      end
    end
    data[slot + 1] = part == nil and self:grow(type, depth - 1) or part or false
  end
  return data
end

local GROW = {}

function GROW.variant(self, type, depth)
  local borrowed = (depth <= 0 or random(2) == 1) and self:borrow(type)
  if borrowed then return borrowed end
  local case, other = any(type), any(type)
  if depth < -DEEPEST then error("this phrase does not end", 0) end
  return self:build(depth <= 0 and #other.slots < #case.slots and other or case, depth)
end

function GROW.list(self, type, depth)
  local list = {}
  for index = 1, (depth < 0 or depth < DEPTH and random(2) == 1) and 0 or random(0, 4) // 2 do
    list[index] = self:grow(self.types[type[1]], depth)
  end
  return list
end

function GROW.option(self, type, depth)
  if depth < 0 or random(3) > 1 then return none end
  return self:grow(self.types[type[1]], depth)
end

function GROW.tuple(self, type, depth)
  local tuple = {}
  for index, number in ipairs(type) do
    tuple[index] = self:grow(self.types[number], depth)
  end
  return tuple
end

function GROW.text(self)
  return any(self.words) or "x"
end

function GROW.nat()
  return any(NUMBERS)
end
GROW.int = GROW.nat

function GROW.bool()
  return random(2) == 1
end

---@return any data
function Mutator:grow(type, depth)
  return assert(GROW[type.kind], "this type has no grammar")(self, type, depth)
end

-- Changing

local CHANGE = {}

---Takes a phrase from elsewhere, grows one, or swaps the case and keeps what fits of the old one.
function CHANGE.variant(self, phrase)
  local way, type = random(5), phrase.type
  if way <= 2 or #type == 1 and way > 3 then return self:borrow(type) end
  if way == 3 then return self:build(any(type), DEPTH) end
  return self:build(any(type), 1, way == 4 and { phrase } or { table.unpack(phrase) })
end

---Drops, repeats, moves or adds an item.
function CHANGE.list(self, phrase)
  local items, way = { phrase.value:unpack() }, #phrase > 0 and random(6)
  local item = way == 2 and any(items) or way and way <= 3 and table.remove(items, random(#items))
  if way == 1 then return items end
  item = item or self:grow(self.types[phrase.type[1]], DEPTH)
  table.insert(items, random(#items + 1), item)
  return items
end

function CHANGE.option(self, phrase)
  return phrase[1] and none or self:grow(self.types[phrase.type[1]], DEPTH)
end

function CHANGE.nat(_, phrase)
  local old = math.type(phrase.value) and phrase.value < 1 << 32 and phrase.value or 0
  return random(2) == 1 and any(NUMBERS) or math.abs(old + 2 * random(0, 1) - 1)
end
CHANGE.int = CHANGE.nat

function CHANGE.text(self, phrase)
  local like = random(3) > 1 and phrase.parent and phrase.parent.case
  return like and any(self.own[like.key])[phrase.index] or GROW.text(self)
end

---Most lists and options of a program are empty, and would else get most of the changes.
local function any_part(phrase)
  local part
  for _ = 1, 3 do
    part = any(phrase)
    if part[1] or part.case then break end
  end
  return part
end

local function descend(phrase)
  while phrase[1] and random(4) > 1 do
    phrase = any_part(phrase)
  end
  return phrase
end

local function climb(phrase, steps)
  for _ = 1, steps do
    phrase = phrase.parent or phrase
  end
  return phrase
end

---What a phrase means also depends on what is around it, and on where its names are declared. That
---is likely where they are first mentioned.
function Mutator:near(phrase)
  local way = random(10)
  if way <= 5 then return descend(phrase) end
  if way <= 7 then return descend(climb(phrase, random(4))) end
  for _ = 1, random(2) do
    while phrase[1] do
      phrase = any_part(phrase)
    end
    local mentions = phrase.type.kind == "text" and self.mentions[phrase.value]
    phrase = climb(mentions and (random(4) > 1 and mentions[1] or any(mentions)) or phrase, 2)
  end
  return descend(phrase)
end

---Raises an error where the grammar gives no phrase.
---@param anchor p4spectec.generate.Phrase
---@return p4spectec.Value program with one change near that phrase
function Mutator:mutate(anchor)
  local phrase = self:near(anchor)
  local change = CHANGE[phrase.type.kind]
  local data = change and change(self, phrase) or self:grow(phrase.type, DEPTH)
  self.changed = phrase
  return phrases.replaced(self.draft, phrase, data)
end

---Makes later mutants start from the last one.
---@param program p4spectec.Value
function Mutator:adopt(program)
  phrases.update(self.draft, self.changed, program)
end

return Mutator
