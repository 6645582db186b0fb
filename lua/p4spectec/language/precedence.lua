-- The precedences of a grammar: how tightly each token binds, and through it each production.

local precedence = {}

---@class p4spectec.Rank
---@field level integer from 1, the loosest
---@field grouping "left"|"right"|"none"|"postfix"|"unsure"

---Each token may have a rank in each of its three roles.
---@class p4spectec.Ranks
---@field infix table<string, p4spectec.Rank>
---@field prefix table<string, p4spectec.Rank>
---@field postfix table<string, p4spectec.Rank>

---Stands for the operator that is not written, as in the application `f x`.
precedence.SIDE_BY_SIDE = " "

local KINDS = {
  left = { role = "infix", grouping = "left" },
  right = { role = "infix", grouping = "right" },
  none = { role = "infix", grouping = "none" },
  prefix = { role = "prefix", grouping = "right" },
  postfix = { role = "postfix", grouping = "postfix" },
}

local NO_LEVEL = 'level %d of `precedence` must be "left", "right", "none", "prefix" or "postfix" '
  .. 'and then tokens, as in { "left", "+", "-" }'

---@param levels string[][] loosest first
---@return p4spectec.Ranks? ranks
---@return string? problem
function precedence.read(levels)
  local ranks = { infix = {}, prefix = {}, postfix = {} }
  for level, entry in pairs(levels) do
    if math.type(level) ~= "integer" or level < 1 then
      return nil, "`precedence` must be a list of levels, the loosest first"
    end
    local kind = type(entry) == "table" and entry[2] and KINDS[entry[1]]
    if not kind then return nil, NO_LEVEL:format(level) end
    for i = 2, #entry do
      local token = entry[i]
      if type(token) ~= "string" then return nil, NO_LEVEL:format(level) end
      if ranks[kind.role][token] then return nil, ("`precedence` has `%s` twice"):format(token) end
      ranks[kind.role][token] = { level = level, grouping = kind.grouping }
    end
  end
  return ranks
end

---The rank of a production is that of its first token that has one in the role that it plays.
---@param ranks p4spectec.Ranks
---@param tokens (string|false)[] for each part its token, or false if it is an operand
---@return p4spectec.Rank?
function precedence.of(ranks, tokens)
  local first, second = tokens[1], tokens[2]
  if #tokens == 2 and not first and not second then return ranks.infix[precedence.SIDE_BY_SIDE] end
  local is_postfix = not first and (tokens[#tokens] or not ranks.infix[second])
  local rank = ranks.prefix[first] or is_postfix and ranks.postfix[second]
  for i = 1, #tokens do
    rank = rank or ranks.infix[tokens[i]]
  end
  return rank or nil
end

return precedence
