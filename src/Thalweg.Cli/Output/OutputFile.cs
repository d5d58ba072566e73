namespace Thalweg.Cli.Output;

/// <summary>A file that is written whole or not at all: under a temporary name beside it, and then renamed.</summary>
internal sealed class OutputFile
{
    private readonly string _name;
    private readonly string _target;
    private readonly string _temporary;

    private OutputFile(string name)
    {
        _name = name;
        _target = Resolve(name);
        _temporary = Path.Join(Path.GetDirectoryName(_target), $".thalweg-{Path.GetRandomFileName()}.tmp");
    }

    /// <summary>
    /// Finds out now, rather than after a long solve, whether the file can be written. It must not be the model.
    /// </summary>
    public static OutputFile Reserve(string path, string modelPath)
    {
        if (path.Length == 0 || modelPath.Length == 0)
        {
            throw new InputException("The name of a file is empty.");
        }

        var file = new OutputFile(path);
        if (file.Obstacle(modelPath) is { } obstacle)
        {
            throw new InputException($"{path}: {obstacle}");
        }

        file.Attempt(() => File.Create(file._temporary).Dispose());
        return file;
    }

    /// <summary>Whether the path names this file.</summary>
    public bool Is(string path) =>
        _target.Equals(Resolve(path), OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    public void Write(Action<Stream> write) => Attempt(() =>
    {
        using (FileStream stream = File.Create(_temporary))
        {
            write(stream);
        }

        File.Move(_temporary, _target, overwrite: true);
    });

    /// <summary>The full path with every symbolic link followed, so that two names of one file compare equal.</summary>
    private static string Resolve(string path)
    {
        const int MostLinks = 40;
        string rest = Path.GetFullPath(path), resolved = "";
        for (int links = 0; links < MostLinks && Path.GetDirectoryName(rest) is { } parent;)
        {
            if (new FileInfo(rest).LinkTarget is { } target)
            {
                rest = Path.GetFullPath(target, Resolve(parent));
                links++;
            }
            else
            {
                (rest, resolved) = (parent, Path.Join(Path.GetFileName(rest), resolved));
            }
        }

        return Path.Join(rest, resolved);
    }

    private string? Obstacle(string model)
    {
        return Is(model) ? "is the model, which the result would overwrite."
            : Directory.Exists(_target) || Path.EndsInDirectorySeparator(_name) ? "is a folder, not a file."
            : _target.Split('/') is ["", "dev", not "shm", ..] or ["", "proc", ..] ? "is a device. --json prints the result."
            : !Directory.Exists(Path.GetDirectoryName(_target)) ? "its folder does not exist."
            : File.Exists(_target) && new FileInfo(_target).IsReadOnly ? "is read-only."
            : null;
    }

    private void Attempt(Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{_name}: cannot be written. {exception.Message.Replace(_temporary, _target, StringComparison.Ordinal)}");
        }
        finally
        {
            if (File.Exists(_temporary))
            {
                File.Delete(_temporary);
            }
        }
    }
}
