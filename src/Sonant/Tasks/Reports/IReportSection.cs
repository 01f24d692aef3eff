using System.Text.Json.Nodes;

namespace Sonant.Reports;

/// <summary>
/// One section of an HTML report. A report is written in two steps: <see cref="PageAudio"/> reads as many of the sections'
/// clips as fit in the page, and each section then writes the JSON from which the scripts in the folder Page draw it.
/// </summary>
internal interface IReportSection
{
    /// <summary>The clips that the section needs, most important first. The last are dropped when the page is full.</summary>
    IEnumerable<AudioClip> Clips { get; }

    /// <summary>
    /// Returns the section's data, without the items whose clips were dropped, or null if there is nothing to show. The
    /// property <c>kind</c> selects the script that draws it.
    /// </summary>
    JsonObject? ToJson(PageAudio pageAudio);
}
