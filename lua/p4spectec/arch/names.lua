-- Finds what a control-plane name refers to, and says what is near when nothing does.

local failure = require "p4spectec.base.failure"
local misuse = require "p4spectec.base.misuse"

local names = {}

local MOST_SUGGESTIONS = 5

---@class p4spectec.Named
---@field name string
---@field _alias? string which finds it if no name does

---The distance from `text` to the nearest dotted suffix of `name`.
local function distance(text, name)
  local least = require("p4spectec.base.spelling").distance(text, name)
  for start in name:gmatch "%.()" do
    least = math.min(least, require("p4spectec.base.spelling").distance(text, name:sub(start)))
  end
  return least
end

---@param items p4spectec.Named[]
---@param conjunction string
local function enumerate(items, conjunction)
  local quoted = {}
  for index, item in ipairs(items) do
    quoted[index] = "`" .. item.name .. "`"
  end
  local last = table.remove(quoted)
  return #quoted == 0 and last or ("%s %s %s"):format(table.concat(quoted, ", "), conjunction, last)
end

---The message for a name that none of the items has.
---@param items p4spectec.Named[]
---@param text string
---@param what string such as "table"
---@param owner? string such as "table `acl`"
---@return string
function names.unknown(items, text, what, owner)
  local message = ("%s has no %s `%s`"):format(owner or "the program", what, text)
  if #items == 0 then return ("%s, nor any other"):format(message) end
  local near = {}
  for index, item in ipairs(items) do
    near[index] = { name = item.name, distance = distance(text, item.name) }
  end
  table.sort(near, function(a, b)
    return a.distance < b.distance or a.distance == b.distance and a.name < b.name
  end)
  near = table.move(near, 1, math.min(#near, MOST_SUGGESTIONS), 1, {})
  return ("%s; did you mean %s?"):format(message, enumerate(near, "or"))
end

---All the items whose names end in a dot and each suffix, and the item that each text stands for.
local function index_of(items)
  local named, by_suffix = {}, {}
  for _, item in ipairs(items) do
    named[item.name] = named[item.name] or item
    for start in item.name:gmatch "%.()" do
      local suffix = item.name:sub(start)
      by_suffix[suffix] = by_suffix[suffix] or {}
      table.insert(by_suffix[suffix], item)
    end
  end
  for suffix, found in pairs(by_suffix) do
    named[suffix] = named[suffix] or not found[2] and found[1] or nil
  end
  return { named = named, by_suffix = by_suffix }
end

local indexes = setmetatable({}, { __mode = "k" })

---The items by their names, and by the suffixes that fit only one.
---@generic T: p4spectec.Named
---@param items T[] indexed on first use, so they must not change afterwards
---@return table<string, T>
function names.index(items)
  if not indexes[items] then indexes[items] = index_of(items) end
  return indexes[items].named
end

local function ending_in(items, suffix)
  local found = {}
  for _, item in ipairs(items) do
    if item.name:sub(-#suffix) == suffix then found[#found + 1] = item end
  end
  return found[1] and found
end

local function with_alias(items, alias)
  for _, item in ipairs(items) do
    if item._alias == alias then return { item } end
  end
end

---Finds the item with this name, else the only one whose name ends in a dot and this name.
---@generic T: p4spectec.Named
---@param items T[] if they have a `gap`, it says why some are not listed, and is raised for a name
---that none has
---@param text string
---@param what string
---@param owner? string
---@param any_suffix? boolean whether, as a last resort, the suffix need not start at a dot
---@return T? item, string? problem
function names.find(items, text, what, owner, any_suffix)
  local named = names.index(items)[text]
  if named then return named end
  local found = indexes[items].by_suffix[text]
    or with_alias(items, text)
    or any_suffix and ending_in(items, text)
  if not found and items.gap then failure.give_up(items.gap) end
  if not found then return nil, names.unknown(items, text, what, owner) end
  if #found == 1 then return found[1] end
  return nil, ("%s `%s` is ambiguous: it fits %s"):format(what, text, enumerate(found, "and"))
end

---As `find`, but any problem is the caller's misuse.
function names.expect(items, text, what, owner)
  local item, problem =
    names.find(items, misuse.expect(text, "string", "the " .. what), what, owner)
  return item or misuse.raise("%s", problem)
end

---Makes a function that tells equal names apart: the second `t` that it sees becomes `t#2`.
---@return fun(name: string): string
function names.distinguisher()
  local counts = {}
  return function(name)
    counts[name] = (counts[name] or 0) + 1
    return counts[name] == 1 and name or ("%s#%d"):format(name, counts[name])
  end
end

return names
