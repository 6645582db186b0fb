-- The kit for giving a specification its programs; docs/languages.md is its manual.

local misuse = require "p4spectec.base.misuse"

local language = {}

---A relation whose one input is the program, or a function that runs the spec as it likes.
---@alias p4spectec.Judge string|fun(spec: p4spectec.Spec, program: p4spectec.Value, ...): any

---@class p4spectec.LanguageDefinition
---@field extensions string[] of its files, without the dot
---@field start string the type of a program
---@field skip? userdata this and the next two are for the parser that is derived from `syntax`
---@field tokens? table
---@field precedence? string[][]
---@field parser? userdata|fun(text: string): any, string?, integer? in place of the derived one
---@field externs? table<string, function|{ [1]: function, pure: boolean? }>
---@field check? p4spectec.Judge
---@field run? p4spectec.Judge

local FIELDS = {
  extensions = "strings",
  start = "string",
  skip = true,
  tokens = true,
  precedence = true,
  parser = true,
  externs = "table",
  check = true,
  run = true,
}

local function check_extensions(extensions)
  if not extensions[1] then misuse.raise "`extensions` must name at least one" end
  for _, extension in ipairs(extensions) do
    if not extension:find "^[%w_+-]+$" then
      misuse.raise('an extension is written as in "while", not "%s"', extension)
    end
  end
end

local function check_parser(definition)
  local parser = definition.parser
  if type(parser) ~= "function" and not require("lpeg").type(parser) then
    misuse.raise("`parser` must be an LPeg pattern or a function, not %s", misuse.shown(parser))
  end
  for _, field in ipairs { "skip", "tokens", "precedence" } do
    if definition[field] then misuse.raise("`%s` has no use beside your own `parser`", field) end
  end
end

local function check_extern(name, extern)
  misuse.expect(name, "string", "the name of an extern")
  local what = ("the extern `%s`"):format(name)
  if type(extern) == "table" then
    extern = misuse.expect_fields(extern, { true, pure = "boolean" }, what)[1]
  end
  misuse.expect(extern, "function", what)
end

---Checks a language's definition.
---@param definition p4spectec.LanguageDefinition
---@return p4spectec.LanguageDefinition
function language.define(definition)
  misuse.expect_fields(definition, FIELDS, "a language")
  check_extensions(misuse.expect(definition.extensions, "strings", "a language's `extensions`"))
  misuse.expect(definition.start, "string", "a language's `start`")
  if definition.parser then check_parser(definition) end
  for name, extern in pairs(definition.externs or {}) do
    check_extern(name, extern)
  end
  for _, field in ipairs { "check", "run" } do
    local judge = definition[field]
    if judge ~= nil and type(judge) ~= "string" and type(judge) ~= "function" then
      misuse.raise("`%s` must be a relation's name or a function, not %s", field, type(judge))
    end
  end
  return definition
end

return language
