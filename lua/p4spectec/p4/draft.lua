-- A P4 program as a `p4spectec.Draft`. Its headers are the files that are found in the include
-- path; they move to the front, and stay `#include` lines. Files beside the program become part of
-- it, so that its text can be put anywhere.

local frontend = require "p4spectec.p4.frontend"
local reader = require "p4spectec.language.reader"

local DECLARATIONS = "declaration*"

---Adds a header's line, after those of the program's macros that steer it, as V1MODEL_VERSION does.
local function add_lines(lines, header, text)
  local function add(line)
    lines[#lines + 1], lines[line] = not lines[line] and line .. "\n" or nil, true
  end
  local before = text:sub(1, text:find(header.directive, 1, true) or 0)
  for line, name in before:gmatch "%f[^\n%z](#define +([%w_]+)[^\\\n]*)\n" do
    if header.text:find("%f[%w_]" .. name .. "%f[^%w_]") then add(line) end
  end
  add(header.directive)
end

---Rules without print hints write `bit < 8 >` and `a . b`. Spaces in a string must stay.
local function closer(line)
  if line:find '"' then return line end
  return (line:gsub("(%w) < (%d+) >", "%1<%2>"):gsub("([%w_)%]]) %. ", "%1."))
end

---@param program p4spectec.Program which has only its `path`, `spec` and binding yet
---@param options p4spectec.CheckOptions
---@param choice p4spectec.Choice?
---@return p4spectec.Draft
return function(program, options, choice)
  local spec, binding, file = program.spec, program._binding, reader.file(program.path)
  local parsed = frontend.parse(file, options, binding.reader and binding.reader(spec))
  local included, own, lines = {}, {}, {}
  for index, declarations in ipairs(binding.declarations(spec, parsed)) do
    local header = parsed.chunks[index].header
    local list = header and included or own
    table.move(declarations, 1, #declarations, #list + 1, list)
    if header then add_lines(lines, header, file.text) end
  end
  program.path, program._parsed = file.name, parsed
  local headers = binding.extend(spec, nil, included)
  local instantiates = options.instantiate or choice and binding.always_instantiates(spec, choice)
  local draft = { spec = spec, value = spec:value(DECLARATIONS, own) }
  draft.type = spec._types[DECLARATIONS]

  function draft.judge(value)
    local whole = binding.extend(spec, headers, { value:unpack() })
    local ir, cause = binding.check(spec, whole, choice)
    if not (ir and instantiates) then return cause end
    return select(2, binding.instantiate(spec, ir, choice, parsed, whole))
  end

  function draft.diagnose(cause)
    return program:_diagnose(cause)
  end

  function draft.source(value)
    local text = binding.write(spec, binding.extend(spec, nil, { value:unpack() }))
    return table.concat(lines) .. text:gsub("[^\n]+", closer) .. "\n"
  end

  return draft
end
