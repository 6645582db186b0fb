-- The pieces that the grammar is written in.
--
-- The grammar is built twice. The first copy only parses. The second reads again a declaration
-- that did not parse, and tells a tracker what it expected at each place.
--
-- LPeg evaluates captures recursively, to a depth of some 200, and holds at most 32,767 results of
-- match-time captures. So each recursive rule is `settled`, and lists are gathered outside LPeg.

local lexical = require "p4spectec.p4.parser.lexical"
local lpeg = require "lpeg"

local Cc, Cg, Cmt, Cp, Ct, P, V = lpeg.Cc, lpeg.Cg, lpeg.Cmt, lpeg.Cp, lpeg.Ct, lpeg.P, lpeg.V

---A node of the tree. Its other fields depend on its kind, and are absent where a part is optional.
---@class p4spectec.Node
---@field kind string
---@field at integer an offset in the text that was parsed

---@class p4spectec.GrammarKit
---@field scope p4spectec.Scope
---@field type_expressions table<integer, table> see the rule typeExpression
local Kit = {}

local function keep(_, _, value)
  return true, value
end

---Builds what a pattern captures as soon as it has matched.
function Kit.settled(pattern)
  return Cmt(pattern, keep)
end

---A node whose position is where the pattern starts, unless the pattern has a field "at".
function Kit.node(kind, pattern)
  return Ct(Cg(Cp(), "at") * pattern * Cg(Cc(kind), "kind"))
end

---A field of the enclosing node.
function Kit.field(name, pattern)
  return Cg(pattern, name)
end

---Moves the position of the enclosing node to this place.
Kit.here = Cg(Cp(), "at")

---The name of a declaration, which is also its position.
Kit.declared_name = Kit.here * Cg(V "name", "name")

---The sizes after a declared name, as in `bit<8> bytes[4]`: p4c's other way to write an array.
Kit.sizes = Cg(V "sizes", "sizes") ^ -1

---The annotations of the enclosing node, if it has any.
Kit.annotated = Cg(V "annotations", "annotations") ^ -1

-- The lists being read, innermost last. Once opened, a list is always closed.
local open_lists = {}

local function open_list(_, _, first)
  open_lists[#open_lists + 1] = { first }
  return true
end

local function append(_, _, item)
  local list = open_lists[#open_lists]
  list[#list + 1] = item
  return true
end

local close_list = Cmt(P(true), function()
  return true, table.remove(open_lists)
end)

---A list that starts with what `first` captures, and goes on with any number of `item`.
function Kit.list(first, item)
  return Cmt(first, open_list) * Cmt(item, append) ^ 0 * close_list
end

---Any number of items, as a list.
function Kit.many(item)
  return Kit.list(item, item) + Ct(true)
end

---White space and comments.
Kit.space = V "space"

---Runs `action` when the match gets here. Use it only where the parser will not turn back.
function Kit.effect(action)
  return Cmt(P(true), function()
    action()
    return true
  end)
end

---@param scope p4spectec.Scope
---@param tracker? p4spectec.Tracker
---@return p4spectec.GrammarKit
function Kit.new(scope, tracker)
  local kit = setmetatable({ scope = scope, type_expressions = {} }, { __index = Kit })

  ---Gives a pattern the name under which it is expected; with none, it is never mentioned.
  function kit.called(description, pattern)
    return tracker and tracker:watch(pattern, description) or pattern
  end

  ---A keyword or a symbol, and the space after it.
  function kit.token(text)
    local longer = text:find "^[%a_]" and lexical.word_part or lexical.NOT_BEFORE[text]
    local exact = longer and text * -longer or P(text)
    return kit.called("`" .. text .. "`", exact) * Kit.space
  end

  ---One of several keywords or symbols, captured as its text. Longer ones must come first.
  function kit.one_of(texts)
    local choice = P(false)
    for text in texts:gmatch "%S+" do
      choice = choice + kit.token(text) * Cc(text)
    end
    return choice
  end

  ---One or more items with commas between them, as a list.
  function kit.commas(item)
    return Kit.list(item, kit.token "," * item)
  end

  ---The same, or an empty list.
  function kit.commas_or_none(item)
    return kit.commas(item) + Ct(true)
  end

  ---A declaration of something other than a type, whose name is in scope after it.
  function kit.declares(declaration)
    return Cmt(declaration, function(_, _, node)
      scope:declare(node.name.text, false)
      return true, node
    end)
  end

  ---A pattern whose declarations end with it.
  function kit.scoped(pattern)
    return kit.open_scope * pattern * kit.close_scope
  end

  kit.open_scope = Kit.effect(function()
    scope:open()
  end)
  kit.close_scope = Kit.effect(function()
    scope:close()
  end)
  return kit
end

return Kit
