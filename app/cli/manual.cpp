#include <fmt/format.h>

#include "app/cli/command.h"
#include "app/cli/help.h"
#include "core/base/version.h"

namespace proxlens::cli {
namespace {

// One line of roff. "\&" keeps a leading dot or apostrophe from being read as a request.
std::string roff(std::string_view text) {
  std::string line = "\\&";
  for (const char letter : text) {
    switch (letter) {
      case '\\': line += "\\e"; break;
      case '-': line += "\\-"; break;
      case '\'': line += "\\(aq"; break;
      case '\n': line += ' '; break;
      default: line += letter;
    }
  }
  return line;
}

std::string termOf(const Option& option) {
  std::string value = "\\fI" + roff(option.value) + "\\fR";
  if (option.positional) return value;
  const std::string letter = option.letter != 0 ? fmt::format("-{}, ", option.letter) : "";
  return "\\fB" + roff(letter + "--" + option.name) + "\\fR " + value;
}

std::string sectionOf(const Command& command) {
  std::string text = fmt::format(".SS {}\n\\fB{}\\fR\n.PP\n{}\n", command.name,
                                 roff(usage(command)), roff(command.description));
  for (const Option& option : command.options) {
    text += fmt::format(".TP\n{}\n{}\n", termOf(option), roff(option.help));
  }
  if (!command.examples.empty()) text += ".PP\nFor example:\n";
  for (const std::string& example : command.examples) {
    text += fmt::format(".IP\n{}\n", roff("proxlens-cli " + example));
  }
  return text;
}

ExitCode printManual(const Arguments&) {
  std::string text = fmt::format(R"(.\" -*- coding: UTF-8 -*-
.TH PROXLENS\-CLI 1 "" "ProxLens {}" "User Commands"
.nh
.ad l
.SH NAME
proxlens\-cli \- deblur images from the command line
.SH SYNOPSIS
\fBproxlens\-cli\fR \fICOMMAND\fR [\fIARGUMENTS\fR] [\fIOPTIONS\fR]
.SH DESCRIPTION
Restores blurred pictures and stacks, and needs no display.
An input is a file or \fBsample:\fINAME\fR.
A choice is written \fIname\fR or \fIname\fB:\fIkey\fB=\fIvalue\fB,\fIkey\fB=\fIvalue\fR;
the command \fBlist\fR gives the names and their keys.
)",
                                 version());
  for (const Command& command : commands()) {
    text += fmt::format(".TP 12\n.B {}\n{}\n", command.name, roff(command.summary));
  }
  text += ".SH COMMANDS\n";
  for (const Command& command : commands()) text += sectionOf(command);
  text += ".SH EXIT STATUS\n";
  for (const auto& [code, meaning] : {std::pair{exitDone, "Done."},
                                      {exitFailure, "A failure while running."},
                                      {exitBadInput, "A bad option or input."},
                                      {exitInterrupted, "Interrupted, after saving the work."}}) {
    text += fmt::format(".TP\n.B {}\n{}\n", static_cast<int>(code), meaning);
  }
  fmt::print("{}.SH SEE ALSO\n.BR proxlens (1)\n", text);
  return exitDone;
}

}  // namespace

Command manualCommand() {
  return {"manual",
          "Print the manual page",
          "Prints the manual page of proxlens-cli in roff, which 'man -l -' displays.",
          {},
          {"manual"},
          printManual};
}

}  // namespace proxlens::cli
