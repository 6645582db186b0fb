-- One macro: its definition, and the tokens that replace a use of it.

local scanner = require "p4spectec.p4.preprocessor.scanner"

---@class p4spectec.Macro
---@field name string
---@field body? p4spectec.Token[]
---@field compute? fun(use: p4spectec.MacroUse): string in place of a body, for __LINE__ and its kin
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

local function closing_parenthesis(body, open)
  local depth = 0
  for i = open, #body do
    depth = depth + (body[i].text == "(" and 1 or body[i].text == ")" and -1 or 0)
    if depth == 0 then return i end
  end
end

local function is_option(self, i)
  return self.variadic and text_at(self.body, i) == "__VA_OPT__"
end

---What is wrong with a stretch of the body: all of it, or the operand of a `__VA_OPT__`.
local function fault_in(self, first, last, what)
  local body = self.body
  if text_at(body, first) == "##" or text_at(body, last) == "##" then
    return "`##` cannot stand at either end of " .. what
  end
  for i = first, last do
    if is_option(self, i) then
      if first > 1 then return "`__VA_OPT__` cannot stand in another" end
      local close = text_at(body, i + 1) == "(" and closing_parenthesis(body, i + 1)
      if not close then return "`__VA_OPT__` takes an operand in parentheses" end
      local fault = fault_in(self, i + 2, close - 1, "`__VA_OPT__`")
      if fault then return fault end
    end
  end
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
  local fault = fault_in(self, 1, #self.body, "a macro")
  return not fault and self or nil, fault
end

---Whether a second definition says the same as the first, as C wants it to.
---@param first p4spectec.Macro
---@param second p4spectec.Macro
function macro.same(first, second)
  if not first.body or first.arity ~= second.arity then return false end
  for name, position in pairs(first.parameters or {}) do
    if second.parameters[name] ~= position then return false end
  end
  return scanner.spelling(first.body) == scanner.spelling(second.body)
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
    offset = offset,
    frozen = token.frozen,
  }
end

---A token that was written nowhere. One without text holds the place of what is empty: `##` pastes
---onto it, and the space before it goes to the next token.
local function synthetic(text, like)
  local kind = text == "" and "nothing" or scanner.kind_of(text) or "other"
  return { kind = kind, text = text, spaced = like.spaced, offset = like.offset }
end

local function stringified(tokens, use)
  local escaped, spaced = {}, false
  for _, token in ipairs(tokens) do
    local text = token.kind == "string" and token.text:gsub('["\\]', "\\%0") or token.text
    spaced = spaced or token.spaced
    if text ~= "" then
      escaped[#escaped + 1], spaced = { text = text, spaced = spaced }, false
    end
  end
  return synthetic('"' .. scanner.spelling(escaped) .. '"', use.token)
end

---One use of a macro.
---@class p4spectec.MacroUse
---@field token p4spectec.Token the macro's name
---@field arguments p4spectec.Token[][] a variadic one that is left out has `omitted` set
---@field expanded fun(index: integer): p4spectec.Token[] an argument, with its macros expanded
---@field spend fun(tokens: integer) accounts for work, and raises past a limit
---@field in_condition? boolean

local substitute

---What the `__VA_OPT__` at `body[i]` stands for, and the index after its operand.
local function option(self, use, i)
  local close = closing_parenthesis(self.body, i + 1)
  local present = #use.expanded(self.arity) > 0
  return present and substitute(self, use, i + 2, close - 1) or {}, close + 1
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
      return { stringified(use.arguments[parameters[following]], use) }, i + 2
    elseif token.text == "#" and is_option(self, i + 1) then
      local tokens, after = option(self, use, i + 1)
      return { stringified(tokens, use) }, after
    elseif is_option(self, i) then
      return option(self, use, i)
    end
  end
  return { macro.copy_token(token, use.token.offset, token.spaced) }, i + 1
end

---Pastes a token onto the last of `result`. If the two make no token, cpp keeps them both.
local function paste(result, right, use)
  local left = result[#result]
  use.spend(#left.text // 8)
  if left.text == "" then
    result[#result] = macro.copy_token(right, right.offset, left.spaced)
  elseif right.text ~= "" and scanner.kind_of(left.text .. right.text) then
    result[#result] = synthetic(left.text .. right.text, left)
  elseif right.text ~= "" then
    result[#result + 1] = right
  end
end

-- GNU's `, ## __VA_ARGS__` pastes nothing: it drops the comma if those arguments are left out.
local function drops_comma(self, use, i, result)
  local is_rest = self.variadic and self.parameters[self.body[i].text] == self.arity
  local follows_comma = result[#result].text == "," and text_at(self.body, i + 1) ~= "##"
  return is_rest and follows_comma and use.arguments[self.arity].omitted
end

function substitute(self, use, i, last)
  local result, pastes = {}, false
  while i <= last do
    local token = self.body[i]
    if token.text == "##" then
      pastes, i = true, i + 1
    else
      local tokens, after = operand(self, use, i)
      local first = tokens[1] or synthetic("", use.token)
      use.spend(#tokens + #first.text // 8)
      if not pastes then
        result[#result + 1] = macro.copy_token(first, first.offset, token.spaced)
      elseif drops_comma(self, use, i, result) then
        result[#result] = synthetic("", result[#result])
      else
        paste(result, first, use)
      end
      table.move(tokens, 2, #tokens, #result + 1, result)
      pastes, i = false, after
    end
  end
  return result
end

---The tokens that replace a use, before they are read again for more macros.
---@param self p4spectec.Macro
---@param use p4spectec.MacroUse
---@return p4spectec.Token[]
function macro.replacement(self, use)
  if self.compute then return { synthetic(self.compute(use), use.token) } end
  local tokens = substitute(self, use, 1, #self.body)
  tokens[1] = tokens[1] or synthetic("", use.token)
  tokens[1].spaced = use.token.spaced
  return tokens
end

return macro
