using Sonant.Execution;

namespace Sonant.Tests.Support;

/// <summary>Cancels a long call at the first report that passes a test.</summary>
internal sealed class Interrupter(Func<ProgressReport, bool> stops) : IProgress<ProgressReport>
{
    public void Report(ProgressReport value) => new CancellationToken(stops(value)).ThrowIfCancellationRequested();
}
