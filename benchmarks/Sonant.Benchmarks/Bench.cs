using System.Diagnostics;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Evaluation;

namespace Sonant.Benchmarks;

/// <summary>What a run of the command cost, start-up included.</summary>
internal readonly record struct Cost(double Seconds, long PeakBytes)
{
    public override string ToString() => $"{Seconds:0.0} s, {PeakBytes / 1e6:0} MB";
}

/// <summary>
/// Runs the <c>sonant</c> command on the corpora in one folder, keeping its outputs in another, and scores them.
/// </summary>
internal sealed class Bench(string data, string work)
{
    public static readonly string Command = Path.Combine(AppContext.BaseDirectory, "Sonant.Cli");

    private readonly Dictionary<string, Cost> trained = [];

    public string Data(string relative) => Path.Combine(data, relative);

    public string Work(string relative) => Path.Combine(Directory.CreateDirectory(work).FullName, relative);

    /// <summary>A copy of a corpus as 16 kHz WAV, so that times do not measure a codec. It is made once.</summary>
    public string Wav(string relative)
    {
        string source = Data(relative), copy = Work(Path.Combine("wav", relative));
        if (!Directory.Exists(copy))
        {
            string partial = copy + ".partial";
            Parallel.ForEach(Directory.GetFiles(source, "*", SearchOption.AllDirectories), file =>
                Convert(file, Path.Combine(partial, Path.GetRelativePath(source, file))));
            Directory.Move(partial, copy);
        }

        return copy;
    }

    /// <summary>The recipe's model of <c>libri/train</c>, which is trained when it is first needed.</summary>
    public string Model(string recipe)
    {
        string model = Work(recipe + ".sonant"), lexicon = Data("english/cmudict.dict");
        if (!trained.ContainsKey(recipe))
        {
            trained[recipe] = Sonant("train", Wav("libri/train"), "--lexicon", lexicon, "--recipe", recipe, "-o", model);
        }

        return model;
    }

    public Cost TrainingCost(string recipe) => trained[recipe];

    public static string Output(params string[] arguments) => OutputOf(Command, arguments);

    public static string OutputOf(string program, string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} failed.");
    }

    public static Cost Sonant(params string[] arguments)
    {
        var start = new ProcessStartInfo(Command, [.. arguments, "--quiet"]);
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        long peak = 0;
        while (!process.WaitForExit(50))
        {
            peak = Math.Max(peak, PeakOf(process));
        }

        return process.ExitCode is 0 or 3
            ? new Cost(clock.Elapsed.TotalSeconds, peak)
            : throw new InvalidOperationException($"sonant {string.Join(' ', arguments)} failed.");
    }

    public ErrorScore Errors(string reference, string hypothesis) =>
        Scoring.Errors(AnnotationFile.Load(Data(reference)), AnnotationFile.Load(hypothesis));

    public BoundaryScore Boundaries(string reference, string hypothesis) => Scoring.Boundaries(
        AnnotationFile.Load(
            Data(reference)), AnnotationFile.Load(hypothesis), new ScoringOptions { Map = LabelMap.TimitArpabet });

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It ended since it was last seen running.
            return 0;
        }
    }

    private static void Convert(string file, string target)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        if (AudioFormats.HasAudioExtension(file))
        {
            using FileStream stream = File.Create(Path.ChangeExtension(target, ".wav"));
            WavWriter.Write(stream, Waveform.Read(file, new AudioOptions { SampleRate = 16000 }));
        }
        else if (Path.GetFileName(file) == "wav.scp")
        {
            File.WriteAllLines(target, File.ReadLines(file).Select(line => Path.ChangeExtension(line, ".wav")));
        }
        else
        {
            File.WriteAllBytes(target, File.ReadAllBytes(file));
        }
    }
}
