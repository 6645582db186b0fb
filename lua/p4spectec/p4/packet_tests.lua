-- The packet tests of a campaign: running them, and which architecture each is for.

local failure = require "p4spectec.base.failure"
local lfs = require "lfs"
local loader = require "p4spectec.arch.loader"
local location = require "p4spectec.base.location"
local number = require "p4spectec.base.number"
local source = require "p4spectec.base.source"

---@class p4spectec.campaign.PacketReply: p4spectec.campaign.Reply
---@field package? string|false the type of `main`; false if the program has none
---@field has_own? boolean whether an architecture stands beside the header of that package

local packet_tests = {}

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

---@return string? name of the architecture or its package, if that is known
---@return string? reason to skip the test
local function architecture_of(test, reply)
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

---@param test p4spectec.campaign.Planned
---@param reply p4spectec.campaign.PacketReply
---@return string group
---@return string? reason to skip the test
function packet_tests.group(test, reply)
  local name, lack = architecture_of(test, reply)
  return name and name .. (test.generated and "-gen" or "") or "other", lack
end

---The header of a user's architecture lies beside it.
---@param check p4spectec.CheckOptions
---@param start p4spectec.SwitchOptions
function packet_tests.complete(check, start)
  if not (start.arch and start.arch:find "[./]") then return end
  check.include = { table.unpack(check.include or {}) }
  table.insert(check.include, location.folder_prefix(start.arch) .. ".")
end

-- A build's flags may name these architectures, whose programs can be checked but not run.
local CHECKED_ONLY = { tna = true, t2na = true }

---Loads the files that the options of a switch name.
---@param options p4spectec.SwitchOptions
---@return p4spectec.SwitchFailure? failure
function packet_tests.fault_in(options)
  local _, problem = loader.externs(options.externs or {})
  if problem or not options.arch or CHECKED_ONLY[options.arch] then return problem end
  return (select(2, loader.architecture(options.arch)))
end

local function account_of(outputs)
  local parts = {}
  for index, output in ipairs(outputs) do
    local size = output.bits and (" (%d bits)"):format(output.bits) or ""
    local digits = number.hex_of_bytes(output.bytes):upper()
    parts[index] = ("to port %d %s%s"):format(output.port, digits, size)
  end
  return "sends " .. (parts[1] and table.concat(parts, ", and ") or "nothing")
end

local function run(switch, refusal, test, watch)
  if not test.stf then refusal = failure.new("error", "a P4 program prints no `output`") end
  if refusal then return { verdict = failure.verdict(refusal), diagnostics = { refusal } } end
  local function watch_packet(line, outputs)
    watch { file = test.stf, line = line, text = account_of(outputs) }
  end
  return require("p4spectec.stf").run_file(switch, test.stf, function() end, watch and watch_packet)
end

---@param program p4spectec.Program
---@param options p4spectec.SwitchOptions
---@return fun(test: p4spectec.Test, watch: function?): p4spectec.campaign.PacketReply
function packet_tests.start(program, options)
  local instance = program:_instantiate()
  local package = instance and (instance.main and instance.main.type or false)
  local has_own = package and not name_of(package) and loader.beside_header(program, package) ~= nil
  local switch, refusal = program:start(options)
  return function(test, watch)
    local reply = run(switch, refusal, test, watch)
    reply.package, reply.has_own = package, has_own
    return reply
  end
end

return packet_tests
