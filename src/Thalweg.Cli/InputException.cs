namespace Thalweg.Cli;

/// <summary>Bad usage or input. The message is all that the user sees, so it names the file or flag.</summary>
internal sealed class InputException(string message) : Exception(message);
