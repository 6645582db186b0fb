-- Which architecture a packet test is for, and whether we have it.

local lfs = require "lfs"
local loader = require "p4spectec.arch.loader"
local source = require "p4spectec.base.source"

local architectures = {}

local function name_of(package)
  return (select(2, loader.architecture_for(package)))
end

---The type of `main` as far as the text shows it, for a program that was not instantiated.
local function apparent_package(program)
  local file = lfs.attributes(program, "mode") == "file" and source.read(program)
  local before = file and file.text:match "^(.*%))%s*main%s*;"
  -- Brackets are matched from the end, so the text is read backwards.
  local rest = before and before:reverse():gsub("^%b)(%s*", ""):gsub("^%b><%s*", "")
  local name = rest and rest:match "^[%w_]+"
  return name and name:reverse()
end

---@param test p4spectec.campaign.Planned
---@param reply p4spectec.campaign.Reply
---@return string? name of the architecture or its package, if that is known
---@return string? reason to skip the test
function architectures.of(test, reply)
  if reply.package == false then return nil, "its program has no `main`" end
  local package = reply.package or test.program and apparent_package(test.program)
  local name = package and name_of(package)
  -- A worker that died cannot tell whether it had found an architecture.
  local could_run = name or test.options.arch or reply.has_own or reply.is_lost
  if could_run or not package then return name or package end
  if reply.package then
    return nil, ("no architecture implements the package `%s`"):format(package)
  end
  return nil, ("its program does not start, and the package `%s` is not bundled"):format(package)
end

---@param program p4spectec.Program
---@param package string
---@return boolean
function architectures.has_own(program, package)
  return not name_of(package) and loader.beside_header(program, package) ~= nil
end

---Loads the files that the options of a switch name.
---@param options p4spectec.SwitchOptions
---@return p4spectec.SwitchFailure? failure
function architectures.fault_in(options)
  local _, failure = loader.externs(options.externs or {})
  if options.arch and not failure then failure = select(2, loader.architecture(options.arch)) end
  return failure
end

return architectures
