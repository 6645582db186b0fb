local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"
local prose = require "p4spectec.cli.prose"
local splice = require "p4spectec.cli.splice"

---@class p4spectec.cli.Doc: p4spectec.Command
local doc = {}

function doc.declare(command)
  command
    :summary("Build the document of a spec as HTML and PDF.")
    :description(
      "Splice the skeleton SPEC/document/index.adoc, or one that is written from the spec, "
        .. "and set it with Asciidoctor."
    )
    :epilog "Example: p4spectec doc -o site --pdf"
  command:option("-o --output", "The folder for index.html."):count(1):argname "DIR"
  command:flag("--pdf", "Write index.pdf too.")
  options.spec(command)
  prose.renderer_option(command, "document")
  splice.strict_flag(command)
end

---The last SPEC that has a skeleton decides. If none has, one is written into the output's folder.
local function skeleton_of(spec, output_folder)
  for index = #spec._paths, 1, -1 do
    local folder = spec._paths[index] .. "/document"
    if require("lfs").attributes(folder .. "/index.adoc") then return folder end
  end
  local folder, text = output_folder .. "/skeleton", require "p4spectec.prose.skeleton"(spec)
  require("p4spectec.prose.files").write_all { { path = folder .. "/index.adoc", text = text } }
  return folder
end

---A skeleton asks for its examples to be checked, as other documents have fragments of code.
local function example_checkers(spec, skeleton)
  local index = require("p4spectec.base.source").read(skeleton .. "/index.adoc")
  if not (index and index.text:find "\n:checked%-examples:") then return nil end
  return { p4 = require("p4spectec.p4.examples").checker(spec) }
end

local function build(arguments)
  local typeset = require "p4spectec.prose.typeset"
  local formats = { "html", arguments.pdf and "pdf" or nil }
  typeset.require_tools(formats)
  local spec, failure = options.load_spec(arguments)
  if not spec then return output.failed(failure) end
  local folder = arguments.output == "" and "." or arguments.output:gsub("(.)/+$", "%1")
  local templates = require("p4spectec.prose.renderer").for_document(arguments.renderer)
  local settings = { renderer = templates, strict = arguments.strict }
  local skeleton, source = skeleton_of(spec, folder), folder .. "/source"
  settings._examples = example_checkers(spec, skeleton)
  local status = splice.report(require("p4spectec.prose").splice(spec, skeleton, source, settings))
  if status ~= output.STATUS.pass then return status end
  local paths = typeset.build(formats, source .. "/index.adoc", folder, arguments.strict)
  output.lines(table.concat(paths, "\n"))
  return status
end

function doc.run(arguments)
  if arguments.output == "-" then return output.failed { message = "-o must name a folder" } end
  local status, failure = require("p4spectec.prose.failures").attempt(function()
    return build(arguments)
  end)
  return status or output.failed(failure)
end

return doc
