-- Compiles the notation of grammar.lua to LPeg rules.
--
--   rule = ... ;          a rule; `rule "an expression" = ...` says how errors name it
--   a b    a | b    a?    sequence, ordered choice, option
--   &a   !a               lookahead
--   'x'  $'x'             a keyword or symbol; the second captures its text
--   a*   a+   a,*   a,+   a list; the last two have commas between the items
--   a...                  repetition without a list
--   {kind: a}             a node, at the place where `a` starts
--   field:a               a field of the enclosing node
--   ~a                    errors do not mention that `a` could have started here
--   a -> f    a => f      the action f on the captures: later, or at once
--   a ~> f                f folds the captures from the left
--
-- LPeg evaluates captures recursively, to a depth of some 200, and holds at most 32,767 results of
-- immediate actions. So each recursive rule ends in one, and lists are gathered outside LPeg.

local lexical = require "p4spectec.p4.parser.lexical"
local lpeg = require "lpeg"

local C, Cc, Cf, Cg, Cmt = lpeg.C, lpeg.Cc, lpeg.Cf, lpeg.Cg, lpeg.Cmt
local Cp, Ct, P, S, V = lpeg.Cp, lpeg.Ct, lpeg.P, lpeg.S, lpeg.V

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

local function list(item, separator)
  return Cmt(item, open_list) * Cmt(separator * item, append) ^ 0 * close_list
end

local function node(kind, pattern)
  return Ct(Cg(Cp(), "at") * pattern * Cg(Cc(kind), "kind"))
end

---What each operator of the notation makes of its operands.
local function operators(primitives, actions, watch)
  local function token(text)
    local longer = text:find "^[%a_]" and lexical.word_part or lexical.NOT_BEFORE[text]
    return watch(longer and text * -longer or P(text), "`" .. text .. "`") * V "space"
  end
  -- stylua: ignore
  return {
    token = token,
    name = function(name) return primitives[name] or V(name) end,
    field = function(name, pattern) return Cg(pattern, name) end,
    ["$"] = function(text) return token(text) * Cc(text) end,
    ["&"] = function(pattern) return #pattern end,
    ["!"] = function(pattern) return -pattern end,
    ["~"] = watch,
    ["?"] = function(pattern) return pattern ^ -1 end,
    ["..."] = function(pattern) return pattern ^ 0 end,
    ["+"] = function(item) return list(item, P(true)) end,
    ["*"] = function(item) return list(item, P(true)) + Ct(true) end,
    [",+"] = function(item) return list(item, token ",") end,
    [",*"] = function(item) return list(item, token ",") + Ct(true) end,
    [" "] = function(first, second) return first * second end,
    ["|"] = function(first, second) return first + second end,
    ["->"] = function(pattern, action) return pattern / actions[action] end,
    ["=>"] = function(pattern, action) return Cmt(pattern, actions[action]) end,
    ["~>"] = function(pattern, action) return Cf(pattern, actions[action]) end,
  }
end

local function reader(make)
  local space = (S " \n" ^ 1 + "--" * (1 - P "\n") ^ 0) ^ 0
  local name = C(lexical.word) * space
  local quoted = "'" * C((1 - P "'") ^ 1) * "'" * space
  local function prefix(operator, operand)
    return make[operator](operand)
  end
  local function postfix(operand, operator, action)
    return operator and make[operator](operand, action) or operand
  end
  local description = '"' * C((1 - P '"') ^ 1) * '"' * space + Cc(false)
  return P {
    space * Ct(Ct(name * description * "=" * space * V "choice" * ";" * space) ^ 0) * Cp(),
    choice = Cf(V "action" * ("|" * space * V "action") ^ 0, make["|"]),
    action = Cf(V "item" ^ 1, make[" "]) * (C(S "-=~" * ">") * space * name) ^ -1 / postfix,
    item = V "prefixed" * (C(P "..." + "?") * space) ^ -1 / postfix,
    prefixed = C(lexical.word) * ":" * V "prefixed" / make.field
      + C(S "&!~") * V "prefixed" / prefix
      + V "primary" * (C(P "," ^ -1 * S "*+") * space) ^ -1 / postfix,
    primary = quoted / make.token
      + "$" * quoted / make["$"]
      + name / make.name
      + "(" * space * V "choice" * ")" * space
      + "{" * name * ":" * space * V "choice" * "}" * space / node,
  }
end

---@param grammar string
---@param primitives table<string, table> patterns that the grammar uses by name
---@param actions table<string, function>
---@param watch fun(pattern: table, description?: string): table notes the failures of a pattern
---@return table<string, table> rules
return function(grammar, primitives, actions, watch)
  local definitions, stop = reader(operators(primitives, actions, watch)):match(grammar)
  assert(stop > #grammar, "the P4 grammar has a fault at " .. grammar:sub(stop, stop + 40))
  local rules = { space = lexical.space }
  for _, definition in ipairs(definitions) do
    local name, description, pattern = table.unpack(definition)
    rules[name] = description and watch(pattern, description) or pattern
  end
  return rules
end
