-- Expands macros, as C does.
--
-- Tokens wait on a stack. A replacement is pushed above the macro itself, which marks its end:
-- until that mark is popped the macro is active, and its name is frozen wherever it is met.

local limits = require "p4spectec.p4.limits"
local macro = require "p4spectec.p4.preprocessor.macro"
local scanner = require "p4spectec.p4.preprocessor.scanner"

---Waiting tokens, and the text in which a use may find its arguments after them.
---@class p4spectec.TokenStream
---@field [integer] p4spectec.Token|p4spectec.Macro
---@field block? p4spectec.Block
---@field position? integer in the block's text
---@field spaced? boolean whether something empty has left its space to the next token
---@field condition? boolean whether the operand of `defined` is to be left alone

---@class p4spectec.Expander
---@field macros table<string, p4spectec.Macro>
---@field private reporter p4spectec.Preprocessor
---@field private active table<p4spectec.Macro, boolean>
---@field private spent integer tokens handled so far
---@field private outermost p4spectec.Token the use in the source that is being expanded
---@field private allowance integer the value of `spent` at which that use is given up
local Expander = {}
Expander.__index = Expander

---@param reporter p4spectec.Preprocessor
---@return p4spectec.Expander
function Expander.new(reporter)
  local self = setmetatable({ macros = {}, reporter = reporter, active = {}, spent = 0 }, Expander)
  function self.spend(tokens)
    self.spent = self.spent + tokens
    if self.spent > self.allowance then self:give_up() end
  end
  return self
end

function Expander:give_up()
  local subject, limit = "this macro expands", limits.tokens_per_macro_use
  if self.spent > limits.macro_tokens then
    subject, limit = "the macros of this program expand", limits.macro_tokens
  end
  local message = ("%s past the limit of %d tokens"):format(subject, limit)
  self.reporter:give_up(message, self.outermost.offset)
end

function Expander:begin(token)
  self.outermost = token
  self.allowance = math.min(self.spent + limits.tokens_per_macro_use, limits.macro_tokens)
end

---The next waiting token, after leaving the macros that end before it.
function Expander:waiting(stream)
  local top = stream[#stream]
  while top and (not top.text or top.text == "") do
    self.active[top], stream[#stream] = nil, nil
    stream.spaced = stream.spaced or top.spaced
    top = stream[#stream]
  end
  return top
end

local function token_in_block(stream)
  local token = stream.block and scanner.token_at(stream.block.text, stream.position)
  if token then token.offset = stream.block.offset + token.offset - 1 end
  return token
end

function Expander:take(stream)
  local token = self:waiting(stream)
  if token then
    stream[#stream] = nil
  else
    token = token_in_block(stream)
    if not token then return nil end
    stream.position = token.stop
  end
  local freezes = not token.frozen and self.active[self.macros[token.text]]
  if freezes or stream.spaced then
    token = macro.copy_token(token, token.offset, token.spaced or stream.spaced == true)
    token.frozen, stream.spaced = token.frozen or freezes, nil
  end
  return token
end

function Expander:check_arity(definition, name, arguments)
  if definition.arity == 0 and #arguments == 1 and #arguments[1] == 0 then return end
  local is_bare = #arguments == 1 and #arguments[1] == 0
  if definition.variadic and (#arguments == definition.arity - 1 or is_bare) then
    arguments[math.min(#arguments + 1, definition.arity)] = { omitted = true }
  end
  if #arguments ~= definition.arity then
    local least = definition.variadic and "at least " .. definition.arity - 1 or definition.arity
    local plural = tostring(least):find "%f[%d]1$" and "" or "s"
    local message = "macro `%s` takes %s argument%s, not %d"
    self.reporter:reject(message:format(name.text, least, plural, #arguments), name.offset)
  end
end

---The next token of a macro's arguments, which may go on after directives.
function Expander:take_argument(stream, name)
  local token = self:take(stream)
  while not token and stream.block do
    local outermost, allowance = self.outermost, self.allowance
    stream.block, stream.position = self.reporter:next_block(name), 1
    self.outermost, self.allowance = outermost, allowance
    token = self:take(stream)
    if token then token.spaced = true end
  end
  return token
end

function Expander:read_arguments(stream, definition, name)
  self:take(stream)
  local arguments, depth = { {} }, 0
  while true do
    local token = self:take_argument(stream, name)
    if not token then
      self.reporter:reject(
        ("the arguments of macro `%s` have no `)`"):format(name.text),
        name.offset
      )
    end
    local text = token.text
    if depth == 0 and text == ")" then break end
    self.spend(1)
    depth = depth + (text == "(" and 1 or text == ")" and -1 or 0)
    local in_rest = definition.variadic and #arguments == definition.arity
    if depth == 0 and text == "," and not in_rest then
      arguments[#arguments + 1] = {}
    else
      table.insert(arguments[#arguments], token)
    end
  end
  self:check_arity(definition, name, arguments)
  return arguments
end

local function push(stream, tokens)
  for i = #tokens, 1, -1 do
    stream[#stream + 1] = tokens[i]
  end
  return stream
end

---Pushes the replacement of a macro; false if it is function-like and no `(` follows.
function Expander:replace(stream, definition, name)
  local use = { token = name, spend = self.spend, in_condition = stream.condition }
  if definition.parameters then
    local following = self:waiting(stream) or token_in_block(stream)
    if not following or following.text ~= "(" then return false end
    local expanded = {}
    use.arguments = self:read_arguments(stream, definition, name)
    function use.expanded(index)
      expanded[index] = expanded[index]
        or self:drain(push({ condition = stream.condition }, use.arguments[index]))
      return expanded[index]
    end
  end
  local tokens = macro.replacement(definition, use)
  self.active[definition], stream[#stream + 1] = true, definition
  push(stream, tokens)
  return true
end

local function is_operand_of_defined(output)
  local last = #output - (output[#output] and output[#output].text == "(" and 1 or 0)
  return output[last] and output[last].text == "defined"
end

---Expands all the waiting tokens.
function Expander:drain(stream)
  local output = {}
  while self:waiting(stream) do
    local token = self:take(stream)
    local definition = not token.frozen and self.macros[token.text]
    if definition and stream.condition and is_operand_of_defined(output) then definition = nil end
    if not (definition and self:replace(stream, definition, token)) then
      output[#output + 1] = token
    end
  end
  return output
end

---Expands the tokens of a directive.
---@param tokens p4spectec.Token[]
---@param condition? boolean
---@return p4spectec.Token[]
function Expander:expand_tokens(tokens, condition)
  self:begin(tokens[1])
  return self:drain(push({ condition = condition }, tokens))
end

-- Tokens that report the same place go out together.
-- Returns the last text written, as `before` is the one before these.
local function write_tokens(tokens, before, chunk, origin)
  local run = {}
  for i, token in ipairs(tokens) do
    local text = token.kind == "comment" and " " or token.text
    run[#run + 1] = (token.spaced or scanner.would_join(before, text)) and " " .. text or text
    before = text
    if not tokens[i + 1] or tokens[i + 1].offset ~= token.offset then
      chunk:substitute(table.concat(run), origin, token.offset)
      run = {}
    end
  end
  return before
end

local function copy_text(block, first, last, before, chunk, origin)
  local text = first == 1 and last == -1 and block.text or block.text:sub(first, last)
  local offset = block.offset + first - 1
  if scanner.would_join(before, text) then chunk:substitute(" ", origin, offset) end
  chunk:copy(text, origin, offset)
  return text == "" and before or text
end

function Expander:mentions_macro(block)
  local macros, words = self.macros, block.words
  for i = 1, #words do
    if macros[words[i]] then return true end
  end
  return false
end

---Appends a block to a chunk, with its macros expanded and all else as it stands.
---@param block p4spectec.Block
---@param chunk p4spectec.Chunk
---@return p4spectec.Block last a later one, if the arguments of a macro ran on into it
function Expander:expand_block(block, chunk)
  local run, copied, before = self.reporter, 1, ""
  local start, word
  if self:mentions_macro(block) then
    start, word = scanner.word_at(block.text, 1)
  end
  while start do
    local after = start + #word
    if self.macros[word] then
      local origin, stream = run.origin, { block = block, position = start }
      before = copy_text(block, copied, start - 1, before, chunk, origin)
      stream[1] = self:take(stream)
      self:begin(stream[1])
      before = write_tokens(self:drain(stream), before, chunk, origin)
      block, after, copied = stream.block, stream.position, stream.position
    end
    start, word = scanner.word_at(block.text, after)
  end
  copy_text(block, copied, -1, before, chunk, run.origin)
  return block
end

return Expander
