using System.CommandLine;

namespace Sonant.Cli.Commands;

/// <summary>The option that names a model to write.</summary>
internal sealed class ModelOutput : Option<string>
{
    public ModelOutput()
        : base("--output", "-o") => (Description, HelpName, Required) = ("The model file to write.", "MODEL", true);

    /// <summary>The path, once it is known to be writable and to hold nothing but a model.</summary>
    public string CheckedPath(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(this);
        OutputChecks.Ensure(path, parsed, this);
        OutputChecks.KeepUnless(path, SpeechModel.IsModelFile, "a model");
        return path;
    }
}
