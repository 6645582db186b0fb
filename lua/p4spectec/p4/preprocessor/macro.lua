-- One macro: its definition, and the tokens that replace a use of it.

local scanner = require "p4spectec.p4.preprocessor.scanner"

---@class p4spectec.Macro
---@field name string
---@field body? p4spectec.Token[]
---@field compute? fun(use: p4spectec.Token): string in place of a body, for __LINE__ and its kin
---@field parameters? table<string, integer> positions by name, if it is function-like
---@field arity? integer
---@field variadic? boolean its last parameter takes the remaining arguments

local macro = {}

local function text_at(tokens, i)
  return tokens[i] and tokens[i].text
end

---Reads `a, b, ...)` from the third token on. Returns the index of the body, or nil and a problem.
local function read_parameters(self, tokens)
  self.parameters, self.arity = {}, 0
  if text_at(tokens, 3) == ")" then return 4 end
  local i = 3
  repeat
    local named = tokens[i] and tokens[i].kind == "word"
    local name = named and tokens[i].text or "__VA_ARGS__"
    i = named and i + 1 or i
    self.variadic = text_at(tokens, i) == "..."
    if not (named or self.variadic) then return nil, "expected the name of a macro parameter" end
    if self.parameters[name] then return nil, ("duplicate macro parameter `%s`"):format(name) end
    self.arity = self.arity + 1
    self.parameters[name] = self.arity
    i = i + (self.variadic and 2 or 1)
  until self.variadic or text_at(tokens, i - 1) ~= ","
  if text_at(tokens, i - 1) ~= ")" then return nil, "expected `)` after the macro's parameters" end
  return i
end

---@param tokens p4spectec.Token[] what follows `#define`
---@return p4spectec.Macro? macro
---@return string? problem
function macro.define(tokens)
  if not tokens[1] or tokens[1].kind ~= "word" then return nil, "expected the name of a macro" end
  if tokens[1].text == "defined" then return nil, "`defined` cannot be the name of a macro" end
  local self, first = { name = tokens[1].text }, 2
  if text_at(tokens, 2) == "(" and not tokens[2].spaced then
    local problem
    first, problem = read_parameters(self, tokens)
    if not first then return nil, problem end
  end
  self.body = table.move(tokens, first, #tokens, 1, {})
  if text_at(self.body, 1) == "##" or text_at(self.body, #self.body) == "##" then
    return nil, "`##` cannot stand at either end of a macro"
  end
  return self
end

---@param token p4spectec.Token
---@param offset integer
---@param spaced boolean
---@return p4spectec.Token
function macro.copy_token(token, offset, spaced)
  return {
    kind = token.kind,
    text = token.text,
    spaced = spaced,
    start = token.start,
    stop = token.stop,
    offset = offset,
    frozen = token.frozen,
  }
end

---A token that was written nowhere, and so touches no other.
local function synthetic(text, like)
  local tokens = scanner.tokens(text)
  local kind = #tokens == 1 and tokens[1].kind or "other"
  return {
    kind = kind,
    text = text,
    spaced = like.spaced,
    start = 0,
    stop = -1,
    offset = like.offset,
  }
end

local function stringified(argument, use)
  local escaped = {}
  for i, token in ipairs(argument) do
    local text = token.kind == "string" and token.text:gsub('["\\]', "\\%0") or token.text
    escaped[i] = { text = text, spaced = token.spaced }
  end
  return synthetic('"' .. scanner.spelling(escaped) .. '"', use)
end

---One use of a macro.
---@class p4spectec.MacroUse
---@field token p4spectec.Token the macro's name
---@field arguments p4spectec.Token[][]
---@field expanded fun(index: integer): p4spectec.Token[] an argument, with its macros expanded
---@field spend fun(tokens: integer) accounts for work, and raises past a limit

local substitute

local function closing_parenthesis(body, open)
  local depth = 0
  for i = open, #body do
    depth = depth + (body[i].text == "(" and 1 or body[i].text == ")" and -1 or 0)
    if depth == 0 then return i end
  end
  return #body + 1
end

---The tokens that the operand at `body[i]` stands for, and the index after it.
local function operand(self, use, i)
  local body, parameters = self.body, self.parameters
  local token, following = body[i], text_at(body, i + 1)
  if parameters then
    local index = parameters[token.text]
    if index then
      local pasted = following == "##" or text_at(body, i - 1) == "##"
      return pasted and use.arguments[index] or use.expanded(index), i + 1
    elseif token.text == "#" and parameters[following] then
      return { stringified(use.arguments[parameters[following]], use.token) }, i + 2
    elseif token.text == "__VA_OPT__" and self.variadic and following == "(" then
      local close = closing_parenthesis(body, i + 1)
      local present = #use.expanded(self.arity) > 0
      return present and substitute(self, use, i + 2, close - 1) or {}, close + 1
    end
  end
  return { macro.copy_token(token, use.token.offset, token.spaced) }, i + 1
end

-- GNU's `, ## __VA_ARGS__` pastes nothing: it drops the comma if there are no such arguments.
local function is_optional_comma(self, i)
  return self.variadic
    and self.body[i].text == ","
    and text_at(self.body, i + 1) == "##"
    and self.parameters[text_at(self.body, i + 2)] == self.arity
end

local function append(result, tokens, spaced, paste, use)
  if paste then
    local left = result[#result]
    use.spend(#left.text // 8)
    result[#result] = synthetic(left.text .. tokens[1].text, left)
  else
    result[#result + 1] = macro.copy_token(tokens[1], tokens[1].offset, spaced)
  end
  table.move(tokens, 2, #tokens, #result + 1, result)
end

function substitute(self, use, i, last)
  local result, paste, has_left = {}, false, false
  while i <= last do
    local token = self.body[i]
    if token.text == "##" then
      paste, i = has_left, i + 1
    else
      local comma = is_optional_comma(self, i)
      local tokens, after = operand(self, use, i)
      if comma and #use.arguments[self.arity] == 0 then tokens = {} end
      use.spend(#tokens + (tokens[1] and #tokens[1].text // 8 or 0))
      if tokens[1] then append(result, tokens, token.spaced, paste, use) end
      has_left, paste, i = not comma and (paste or tokens[1] ~= nil), false, after
    end
  end
  return result
end

---The tokens that replace a use, before they are read again for more macros.
---@param self p4spectec.Macro
---@param use p4spectec.MacroUse
---@return p4spectec.Token[]
function macro.replacement(self, use)
  if self.compute then return { synthetic(self.compute(use.token), use.token) } end
  local tokens = substitute(self, use, 1, #self.body)
  if tokens[1] then tokens[1].spaced = use.token.spaced end
  return tokens
end

return macro
