#include "app/cli/command.h"

namespace proxlens::cli {

Command deblurCommand();
Command batchCommand();
Command simulateCommand();
Command psfCommand();
Command compareCommand();
Command infoCommand();
Command convertCommand();
Command listCommand();

const std::vector<Command>& commands() {
  static const std::vector<Command> table{
      deblurCommand(),    //
      batchCommand(),     //
      simulateCommand(),  //
      psfCommand(),       //
      compareCommand(),   //
      infoCommand(),      //
      convertCommand(),   //
      listCommand(),      //
  };
  return table;
}

}  // namespace proxlens::cli
