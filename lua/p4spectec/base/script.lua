-- Runs a user's Lua file: an architecture, externs, a renderer or a list of tests.

local interruption = require "p4spectec.base.interruption"
local misuse = require "p4spectec.base.misuse"
local source = require "p4spectec.base.source"

local script = {}

---Lua starts a message with the file's name, of which it keeps only the end, and the line.
---@return p4spectec.Diagnostic
local function diagnostic(file, problem)
  local whole = tostring(problem):gsub("^([^\n]* not found):\n\tno field .*", "%1")
  local origin, line, message = whole:match "^%.*([^\n]-):(%d+): (.*)$"
  if not origin or file.name:sub(-#origin) ~= origin then
    return { file = file.name, message = whole }
  end
  local place = { file = file.name, line = tonumber(line), message = message }
  place.text = source.line(file, place.line)
  place.column = place.text and place.text:find "%S"
  return place
end

---While the file runs, `require` also finds the modules beside it.
---@param path string
---@param check fun(result: any): any gives the result, or raises if it is no good
---@return any result
---@return p4spectec.Diagnostic? problem without a `file` if it cannot be read
function script.run(path, check)
  local file, unreadable = source.read(path)
  if not file then return nil, { message = unreadable } end
  local globals = setmetatable({ arg = { [0] = path } }, { __index = _G })
  local chunk, problem = load(file.text:gsub("^#[^\n]*", ""), "@" .. file.name, "t", globals)
  if not chunk then return nil, diagnostic(file, problem) end
  local beside = ";" .. (path:match "^[^;?]*/" or "./") .. "?.lua"
  package.path = package.path .. beside
  local finished, result = xpcall(function()
    return check((chunk()))
  end, misuse.placed)
  package.path = package.path:gsub(beside:gsub("%p", "%%%0") .. "$", "")
  if finished then return result end
  interruption.pass(result)
  return nil, diagnostic(file, result)
end

return script
